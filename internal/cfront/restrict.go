package cfront

import "modernc.org/cc/v4"

// noteRestricts records the restrict pointers that a block declares, at its end.
func (b *body) noteRestricts(list *cc.BlockItemList) {
	for ; list != nil; list = list.BlockItemList {
		if n := list.BlockItem.Declaration; n != nil {
			for d := range declarators(n) {
				b.noteRestrict(d)
			}
		}
	}
}

func (b *body) noteRestrict(d *cc.Declarator) {
	if o := b.locals[d]; o != nil && !d.IsStatic() && isRestrict(d) {
		b.f.AddRestrict(o)
	}
}

// isRestrict reports whether d is written *restrict name, or as a parameter name[restrict].
// cc/v4 keeps the qualifier in no type.
func isRestrict(d *cc.Declarator) bool {
	var qualifiers *cc.TypeQualifiers
	switch direct := d.DirectDeclarator; {
	case direct.Case == cc.DirectDeclaratorIdent:
		for p := d.Pointer; p != nil; p = p.Pointer {
			qualifiers = p.TypeQualifiers
		}
	case direct.Case == cc.DirectDeclaratorDecl || direct.DirectDeclarator != nil && direct.DirectDeclarator.Case == cc.DirectDeclaratorDecl:
		inner := direct.Declarator
		if inner == nil {
			inner = direct.DirectDeclarator.Declarator
		}
		return isRestrict(inner)
	case d.IsParam():
		for ; direct.DirectDeclarator != nil; direct = direct.DirectDeclarator {
			qualifiers = direct.TypeQualifiers
		}
	}
	for ; qualifiers != nil; qualifiers = qualifiers.TypeQualifiers {
		if qualifiers.TypeQualifier != nil && qualifiers.TypeQualifier.Case == cc.TypeQualifierRestrict {
			return true
		}
	}
	return false
}
