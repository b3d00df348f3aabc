package bind

import (
	"fmt"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/cfront/ctypes"
)

// callbackOf returns nil unless t is a function, or a pointer to one, that Go can stand in for.
// owner is its name for -param, unless it has a typedef.
func (g *generator) callbackOf(t *ctypes.Type, owner string) *signature {
	function := t
	if t.Kind == ctypes.Pointer {
		function = t.Elem
	}
	if function.Kind != ctypes.Function || function.Variadic || !function.Prototyped {
		return nil
	}
	for _, named := range []*ctypes.Type{t, function} {
		for typedef := named.Typedef; typedef != nil; typedef = typedef.Type.Typedef {
			owner = typedef.Name
		}
	}
	s, err := g.signatureOf(function, owner, nil)
	if err != nil {
		return nil
	}
	s.isCallback = true
	var types []string
	for _, p := range s.parameters {
		types = append(types, g.translation.typeFor(p.cType))
	}
	var results []string
	if s.result.name != "" {
		results = append(results, g.translation.typeFor(function.Elem))
	}
	if !s.match(types, results) {
		return nil
	}
	g.correct(s)
	s.pairLengths()
	for i, p := range s.parameters {
		if !p.isSettled && isConstantText(p.cType) && !s.mayLackNUL(i) {
			p.form = asString
		}
	}
	return s
}

// mayLackNUL reports whether another parameter of a callback may say where a text ends.
func (s *signature) mayLackNUL(i int) bool {
	isEnd := func(p *parameter) bool { return isText(p.cType) && p.hasWord("end stop limit last to until") }
	// A name of one letter says no more than none.
	precedesNumber := i+1 < len(s.parameters) && s.parameters[i+1].isInteger() && len(s.parameters[i+1].cName) <= 1
	return precedesNumber || slices.ContainsFunc(s.parameters, (*parameter).mayBeLength) || slices.ContainsFunc(s.parameters, isEnd)
}

// mayBeLength goes by the name, or else by a type such as size_t.
func (p *parameter) mayBeLength() bool {
	byType := parameter{cType: p.cType, isSettled: p.isSettled}
	return p.isFreeLength() || byType.isFreeLength()
}

func (s *signature) goType() string {
	return strings.TrimSpace("func(" + strings.Join(s.declared(), ", ") + ") " + s.result.name)
}

// adapter returns a function that C can call, and that calls the Go function of that name.
func (s *signature) adapter(name string) string {
	parameters := []string{"_tls *_libc.TLS"}
	body := "defer _call.Take(_tls).Release()\n"
	var arguments []string
	for _, p := range s.parameters {
		parameters = append(parameters, p.incoming()+" "+p.inC)
		switch {
		case p.form == asLength:
		case p.goType.class == boxed:
			body += fmt.Sprintf("_box%d := %s\ndefer _box%[1]d.Free()\n", p.position, p.goType.fromC(p.incoming()))
			arguments = append(arguments, fmt.Sprint("_box", p.position))
		default:
			arguments = append(arguments, p.received())
		}
	}
	call := name + "(" + strings.Join(arguments, ", ") + ")"
	if s.result.name != "" {
		call = "return " + s.result.toC(call, s.resultInC)
	}
	return "func(" + strings.Join(parameters, ", ") + ") " + s.resultInC + " {\n" + body + call + "\n}"
}

func (p *parameter) incoming() string { return fmt.Sprint("_", p.position) }

// received converts what C has passed to a callback.
func (p *parameter) received() string {
	if p.length == nil && p.form == asString {
		return "_call.GoString(" + p.incoming() + ")"
	}
	if p.length == nil {
		return p.goType.fromC(p.incoming())
	}
	slice := "_call.Slice[" + p.elem + "](" + p.incoming() + ", " + p.length.incoming() + ")"
	if p.form == asString {
		return "string(" + slice + ")"
	}
	return slice
}
