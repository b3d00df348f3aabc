package bind

import (
	"fmt"
	"slices"
	"strings"
)

// wrapper is the body of a Go function that calls C.
type wrapper struct {
	*signature
	statements, arguments []string
	results               []result
	// lent holds the slices of Go's memory that go in.
	lent []string
	// needsCall is set if the function needs a C thread, or a parameter needs C memory.
	needsCall bool
}

type result struct{ name, goType, expression string }

func (w *wrapper) add(statement string) { w.statements = append(w.statements, statement) }

func (w *wrapper) pass(p *parameter) { w.arguments = append(w.arguments, w.argument(p)) }

// argument adds the statements that prepare one, and returns it.
func (w *wrapper) argument(p *parameter) string {
	switch {
	case p.form == asSlice:
		return w.lend(p, p.name)
	case p.form == asVariable:
		return w.lend(p, "_call.One("+p.name+")")
	case p.form == asString && p.length != nil && !p.NeedsNUL:
		return w.lend(p, "_call.Bytes("+p.name+")")
	case p.form == asString:
		w.needsCall = true
		return "_t.String(" + p.name + ")"
	case p.form == asLength:
		first := p.measures[0].name
		for _, other := range p.measures[1:] {
			w.add("_call.SameLength(len(" + first + "), len(" + other.name + "))")
		}
		return "_call.Length[" + p.inC + "](len(" + first + "))"
	case p.form == asResult:
		w.needsCall = true
		w.add(fmt.Sprintf("_%s := _t.Scratch(%d)", p.incoming(), p.cType.Elem.Size()))
		w.results = append(w.results, result{p.name, p.elem, "*_call.At[" + p.elem + "](_" + p.incoming() + ")"})
		return "_" + p.incoming()
	case p.form == asFunc:
		w.needsCall = true
		return w.passFunc(p)
	}
	return p.goType.toC(p.name, p.inC)
}

func (w *wrapper) lend(p *parameter, slice string) string {
	w.lent = append(w.lent, slice)
	w.add(fmt.Sprintf("_call.Lend(_t, %s, %t)", slice, p.Writes))
	return "_call.Address(_t, " + slice + ")"
}

func (w *wrapper) passFunc(p *parameter) string {
	address := fmt.Sprint("_func", p.position)
	assignment := address + " = _call.LendFunc(_t, "
	if p.Obstacle != "" {
		kept := w.locals.fresh(p.name + "Kept")
		w.results = append(w.results, result{kept, "Callback", kept})
		assignment = address + ", " + kept + ".kept = _call.KeepFunc("
	}
	w.add("var " + address + " uintptr\nif " + p.name + " != nil {\n" + assignment + p.callback.adapter(p.name) + ")\n}")
	return address
}

func (w *wrapper) opening() string {
	switch {
	case w.needsCall:
		return "_t := _call.Enter()\ndefer _t.Leave()\n"
	case len(w.lent) > 0:
		return "var _t *_call.Call\nif _call.Copies {\n_t = _call.Enter()\ndefer _t.Leave()\n}\n"
	}
	return ""
}

func (w *wrapper) call(function string) {
	thread := "nil"
	if w.needsCall {
		thread = "_t.TLS"
	}
	call := function + "(" + strings.Join(append([]string{thread}, w.arguments...), ", ") + ")"
	switch {
	case w.returnsString:
		w.results = slices.Insert(w.results, 0, result{"_", "string", "_call.GoString(_result)"})
	case w.result.name != "":
		w.results = slices.Insert(w.results, 0, result{"_", w.result.name, w.result.fromC("_result")})
	}
	if w.result.name != "" {
		call = "_result := " + call
	}
	w.add(call)
	for _, slice := range w.lent {
		if !w.needsCall {
			w.add("_call.KeepAlive(" + slice + ")")
		}
	}
	var values []string
	for _, r := range w.results {
		values = append(values, r.expression)
	}
	if len(values) > 0 {
		w.add("return " + strings.Join(values, ", "))
	}
}

func (w *wrapper) resultList() string {
	if len(w.results) == 1 && w.result.name != "" {
		return w.results[0].goType
	}
	var list []string
	for _, r := range w.results {
		list = append(list, r.name+" "+r.goType)
	}
	return "(" + strings.Join(list, ", ") + ")"
}
