package bind

import (
	"cmp"
	"fmt"
	"go/token"
	"slices"
	"strconv"

	"github.com/levcc/levcc/internal/cfront/ctypes"
)

// form is how Go sees a parameter.
type form uint8

const (
	// asIs is a value, or a pointer to C memory.
	asIs form = iota
	asSlice
	asString
	// asLength is that of slices or strings, and is hidden.
	asLength
	asResult
	// asVariable is a Go pointer to one value.
	asVariable
	asFunc
)

type parameter struct {
	Facts
	// cName may be empty, and position counts from 1.
	cName, name string
	position    int
	cType       *ctypes.Type
	goType      goType
	// inC is its type in the translation, and elem the Go type of what it points to, if Go's memory can hold that.
	inC, elem string

	form      form
	isSettled bool
	// length is set for a slice, and for a string that has one. measures leads back.
	length   *parameter
	measures []*parameter
	// guess is the length that the names suggest, and doubt says why it was not taken.
	guess    *parameter
	doubt    string
	callback *signature
}

// signature is a function of the library's, or a callback.
type signature struct {
	// owner is its name for -param, and place starts a message about it.
	owner, place string
	isCallback   bool
	parameters   []*parameter
	locals       names
	// result has no name for void.
	result        goType
	resultInC     string
	returnsString bool
}

// signatureOf takes the facts of a function, and none for a callback.
func (g *generator) signatureOf(t *ctypes.Type, owner string, facts []Facts) (*signature, error) {
	s := &signature{owner: owner, locals: names{}}
	for i, declared := range t.Params {
		p := &parameter{position: i + 1, cName: declared.Name, cType: declared.Type}
		if facts != nil {
			p.Facts = facts[i]
		}
		if p.cName == "" && token.IsIdentifier(p.Name) {
			p.cName = p.Name
		}
		p.name = s.locals.fresh(localName(cmp.Or(p.cName, "arg"+strconv.Itoa(p.position))))
		var err error
		p.goType, err = g.goTypeOf(p.cType, owner+"_"+p.name)
		if err != nil {
			return nil, err
		}
		if p.goType.class == reference && p.cType.Elem.Kind == ctypes.Void {
			p.elem = "byte"
		} else if p.goType.class == reference {
			p.elem = g.inMemory(p.cType.Elem, "")
		}
		s.parameters = append(s.parameters, p)
	}
	if t.Elem.Kind == ctypes.Void {
		return s, nil
	}
	var err error
	s.result, err = g.goTypeOf(t.Elem, owner+"_result")
	return s, err
}

func (p *parameter) isCalled(name string) bool {
	return name != "" && (name == p.cName || name == p.name || name == strconv.Itoa(p.position))
}

func (s *signature) find(name string) *parameter {
	i := slices.IndexFunc(s.parameters, func(p *parameter) bool { return p.isCalled(name) })
	if i < 0 {
		return nil
	}
	return s.parameters[i]
}

func (p *parameter) isInteger() bool {
	return p.cType.IsInteger() && p.cType.Kind != ctypes.Bool && p.cType.Kind != ctypes.Enumeration
}

func isText(t *ctypes.Type) bool { return t.Kind == ctypes.Pointer && t.Elem.Kind == ctypes.Char }

func isConstantText(t *ctypes.Type) bool { return isText(t) && t.Elem.Is(ctypes.Const) }

func (p *parameter) pointsToVoid() bool { return p.cType.Elem.Kind == ctypes.Void }

func (p *parameter) elementSize() int64 {
	if p.pointsToVoid() {
		return 1
	}
	return p.cType.Elem.Size()
}

// isString takes in the unsigned characters that the C library reads as one.
func (p *parameter) isString() bool {
	return !p.Writes && (isText(p.cType) || p.NeedsNUL && p.cType.Elem.IsCharacter())
}

// isSingle reports whether every access stays within the first element.
func (p *parameter) isSingle() bool { return p.Width >= 0 && p.Width <= p.cType.Elem.Size() }

// chooseForms settles the parameters of a function.
func (g *generator) chooseForms(s *signature) {
	g.correct(s)
	s.pairLengths()
	for _, p := range s.parameters {
		if p.isSettled || p.goType.class != reference {
			continue
		}
		p.callback = g.callbackOf(p.cType, s.owner+"."+cmp.Or(p.cName, p.name))
		switch {
		case p.callback != nil:
			p.form = asFunc
		case p.elem == "" || p.pointsToVoid() || p.Obstacle != "" || s.mayBound(p):
		case p.isString() && s.mayShareLength(p):
		case p.isString():
			p.form = asString
		case !p.isSingle():
		case p.isOnlyWritten():
			p.form = asResult
		default:
			p.form = asVariable
		}
	}
}

// mayBound reports whether another parameter may be, or hold, the other end of p's array. A copy of p would lie elsewhere.
func (s *signature) mayBound(p *parameter) bool {
	return p.Compares && slices.ContainsFunc(s.parameters, func(other *parameter) bool {
		if other == p || other.length != nil {
			return false
		}
		mayHoldEnd := other.goType.class == boxed || other.goType.class == reference
		return other.Compares && other.elem == p.elem || mayHoldEnd && p.Scans
	})
}

// isOnlyWritten reports whether what the caller had there cannot matter. It does if a part of a struct may stay.
func (p *parameter) isOnlyWritten() bool {
	elem := p.cType.Elem
	return p.Writes && !p.Reads && (elem.IsScalar() && p.Width == elem.Size() || p.overwrites(elem, 0))
}

func (p *parameter) overwrites(t *ctypes.Type, offset int64) bool {
	if t.IsRecord() {
		return !slices.ContainsFunc(fieldsOf(t.Record), func(field *ctypes.Field) bool { return !p.overwrites(field.Type, offset+field.Offset) })
	}
	for next := offset; next < offset+t.Size(); {
		i := slices.IndexFunc(p.Overwritten, func(r Range) bool { return r.Start <= next && next < r.End })
		if i < 0 {
			return false
		}
		next = p.Overwritten[i].End
	}
	return true
}

// declaredType is "" for a parameter that Go does not pass.
func (p *parameter) declaredType() string {
	switch p.form {
	case asSlice:
		return "[]" + p.elem
	case asString:
		return "string"
	case asVariable:
		return "*" + p.elem
	case asFunc:
		return p.callback.goType()
	case asLength, asResult:
		return ""
	}
	return p.goType.name
}

// declared returns the parameter list that Go sees.
func (s *signature) declared() (list []string) {
	for _, p := range s.parameters {
		if p.declaredType() != "" {
			list = append(list, p.name+" "+p.declaredType())
		}
	}
	return list
}

// note explains a form that is not obvious, or returns "".
func (p *parameter) note() string {
	switch {
	case p.form == asSlice && p.NeedsNUL:
		return fmt.Sprintf("len(%s) is passed as %s. C may read up to a NUL, and goes past the slice if it finds none.", p.name, cmp.Or(p.length.cName, p.length.name))
	case p.doubt != "":
		return p.name + " is C memory, since " + p.doubt + ". The flag -param can give its length."
	case p.length != nil:
		return fmt.Sprintf("len(%s) is passed as %s.", p.name, cmp.Or(p.length.cName, p.length.name))
	case p.form == asFunc && p.Obstacle != "":
		return p.name + " lives until its Callback is released: " + p.Obstacle + "."
	case p.form != asIs || p.elem == "" || p.isSettled:
		return ""
	case p.Obstacle != "":
		return p.name + " is C memory: " + p.Obstacle + "."
	case p.pointsToVoid() && p.Width == 0:
		return ""
	}
	return p.name + " is C memory, since its length is not known. The flag -param can give it."
}
