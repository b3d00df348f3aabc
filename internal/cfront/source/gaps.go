package source

import "modernc.org/cc/v4"

// Gap is a place in a body before which a statement can stand: another one, a declaration or a closing brace.
type Gap struct {
	Token                      int
	IsStatement, IsDeclaration bool
}

// Gaps returns those of a function, but for the ones within expressions.
func (f *File) Gaps(definition *cc.FunctionDefinition) []Gap {
	// The parser puts a declaration of __func__ first.
	return f.gapsInItems(definition.CompoundStatement.BlockItemList.BlockItemList)
}

func (f *File) gapsInItems(list *cc.BlockItemList) []Gap {
	var gaps []Gap
	for ; list != nil; list = list.BlockItemList {
		declaration := list.BlockItem.Declaration
		if declaration != nil && declaration.InitDeclaratorList != nil {
			gaps = append(gaps, Gap{Token: f.Start(declaration), IsDeclaration: true})
		}
		gaps = append(gaps, f.gapsIn(list.BlockItem.Statement)...)
	}
	return gaps
}

func (f *File) gapsIn(n *cc.Statement) []Gap {
	switch {
	case n == nil:
		return nil
	case n.Case == cc.StatementLabeled:
		return f.gapsIn(n.LabeledStatement.Statement)
	case n.Case == cc.StatementCompound:
		return append(f.gapsInItems(n.CompoundStatement.BlockItemList), Gap{Token: f.Index(&n.CompoundStatement.Token2)})
	}
	gaps := []Gap{{Token: f.Start(n), IsStatement: true}}
	switch n.Case {
	case cc.StatementSelection:
		gaps = append(gaps, f.gapsIn(n.SelectionStatement.Statement)...)
		return append(gaps, f.gapsIn(n.SelectionStatement.Statement2)...)
	case cc.StatementIteration:
		return append(gaps, f.gapsIn(n.IterationStatement.Statement)...)
	}
	return gaps
}
