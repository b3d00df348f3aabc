package cfront

import (
	"slices"
	"strconv"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/host/stub"
)

// declarations returns what a stub keeps of a body: the static locals, which ccgo names and
// initializes, with the blocks and the other declarations that they may depend on.
func (s *stubParts) declarations(fd *cc.FunctionDefinition) []byte {
	if len(s.statics) == 0 {
		return nil
	}
	type piece struct {
		seq  int
		text []byte
	}
	var pieces []piece
	body := statementsOf(fd)
	for block := range nodesIn[*cc.CompoundStatement](body) {
		pieces = append(pieces, piece{block.Token.Seq(), []byte("{")}, piece{block.Token2.Seq(), []byte("}")})
	}
	declarations := slices.Collect(nodesIn[*cc.Declaration](body))
	slices.SortFunc(declarations, func(x, y *cc.Declaration) int { return y.Token.Seq() - x.Token.Seq() })
	// Later declarations come first, so each is seen after those that name it.
	named := map[string]bool{}
	for _, n := range declarations {
		tokens, marks := s.kept(n, named)
		for _, t := range tokens {
			if _, edited := s.edits[t.Seq()]; !edited {
				named[t.SrcStr()] = true
			}
		}
		if len(tokens) > 0 {
			pieces = append(pieces, piece{tokens[0].Seq(), append(spell(tokens, s.edits), marks...)})
		}
	}
	slices.SortFunc(pieces, func(x, y piece) int { return x.seq - y.seq })
	var text []byte
	for _, p := range pieces {
		text = append(text, p.text...)
	}
	return text
}

// kept returns the tokens of n that the stub needs, and the statements that mark its statics.
func (s *stubParts) kept(n *cc.Declaration, named map[string]bool) (tokens []*cc.Token, marks string) {
	wanted, automatic := false, false
	for d := range declarators(n) {
		if mark := s.statics[d]; mark != 0 {
			marks += stub.Name(mark, d.Name())
		}
		wanted = wanted || named[d.Name()] && !isVariablyModified(d.Type())
		automatic = automatic || d.Linkage() == cc.None && !d.IsStatic() && !d.IsTypename()
	}
	if marks == "" && !wanted {
		return s.definitionsIn(n), ""
	}
	for x := range nodesIn[*cc.UnaryExpression](n) {
		if size, ok := x.Value().(cc.UInt64Value); ok && x.Case == cc.UnaryExpressionSizeofExpr {
			s.edits.replace(tokensOf(x), "((__SIZE_TYPE__)"+strconv.FormatUint(uint64(size), 10)+")")
		}
	}
	for l := n.InitDeclaratorList; l != nil && automatic; l = l.InitDeclaratorList {
		if init := l.InitDeclarator; init.Initializer != nil && init.Declarator.Type().Kind() != cc.Array {
			s.edits.replace(append(tokensOf(init.Initializer), &init.Token), "")
		}
	}
	return tokensOf(n), marks
}

// definitionsIn returns n without its declarators, if it defines or declares a tag or enumerators.
func (s *stubParts) definitionsIn(n *cc.Declaration) []*cc.Token {
	tokens := tokensOf(n.DeclarationSpecifiers)
	defines := slices.ContainsFunc(tokens, func(t *cc.Token) bool { return t.Ch == '{' })
	if n.Case != cc.DeclarationDecl || !defines && n.InitDeclaratorList != nil {
		return nil
	}
	return append(tokens, &n.Token)
}
