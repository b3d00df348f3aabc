package source

import (
	"bytes"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"modernc.org/cc/v4"
)

// Enumerator tells what a name is at the end of a unit: an enumerator of the file scope, or
// else one of some block, with that value.
type Enumerator struct {
	AtFileScope bool
	Value       string
}

// Frame returns what goes before and after a unit's declarations.
//
// Those are written as tokens and not from the user's file, so that no macro can capture a
// name that is added. The macros are defined again at the end, where they yield ccgo's Go constants.
func (f *File) Frame(enumerators map[string]Enumerator) (before, after []byte) {
	preamble, _ := f.Parser.PreambleMacros()
	for _, name := range slices.Sorted(maps.Keys(preamble)) {
		m := f.macros[name]
		if preamble[name].IsConst && (m == nil || !m.IsConst) && name != expect {
			before = fmt.Appendf(before, "#undef %s\n", name)
		}
	}
	out := bytes.NewBufferString("\n")
	f.writeMacros(out, preamble, enumerators)
	return before, slices.Concat(out.Bytes(), f.tokens[len(f.tokens)-1].Sep(), []byte("\n"))
}

// writeMacros defines the unit's macros again. ccgo makes a Go constant of a
// macro that is one token, or of any that -eval-all-macros can evaluate.
func (f *File) writeMacros(out *bytes.Buffer, preamble map[string]*cc.Macro, enumerators map[string]Enumerator) {
	expanded := f.expandedMacros()
	var uses string
	for _, name := range slices.Sorted(maps.Keys(f.macros)) {
		if isDynamicMacro(name) {
			continue
		}
		m := f.macros[name]
		only := soleToken(m)
		constant := m.IsConst && !m.IsFnLike && only != nil
		used := constant && expanded[reflect.ValueOf(m).Pointer()] && only.SrcStr() != name && hasValue(only, enumerators)
		if used {
			// A macro gets its value, rather than its spelling, from being used.
			uses += "_Static_assert(sizeof(" + name + "), \"\");\n"
		}
		at := m.Name.Position()
		if preamble[name] != nil && m.IsConst || at.Filename == "" || !constant && !f.Config.EvalAllMacros {
			continue
		}
		if !m.IsConst {
			fmt.Fprintf(out, "#undef %s\n#define %[1]s\n#undef %[1]s\n", name)
		}
		fmt.Fprintf(out, "#line %d \"%s\"\n#define %s%s ", max(at.Line, 1), lineFileName(at.Filename), name, macroParameters(m))
		if used && only.Ch == rune(cc.IDENTIFIER) && !enumerators[only.SrcStr()].AtFileScope {
			out.WriteString(enumerators[only.SrcStr()].Value + "\n")
			continue
		}
		writeReplacement(out, m)
	}
	out.WriteString(uses)
}

// expandedMacros returns the addresses of the macros that some token of the unit comes from.
// cc/v4 has no method that tells this of a token.
func (f *File) expandedMacros() map[uintptr]bool {
	field, _ := reflect.TypeFor[cc.Token]().FieldByName("m")
	tokens := reflect.ValueOf(f.tokens)
	expanded := map[uintptr]bool{}
	for i := range f.tokens {
		macro := tokens.Index(i).Field(field.Index[0])
		if !macro.IsNil() {
			expanded[macro.Pointer()] = true
		}
	}
	return expanded
}

// hasValue reports whether cc/v4 can evaluate a token on its own.
func hasValue(token *cc.Token, enumerators map[string]Enumerator) bool {
	switch token.Ch {
	case rune(cc.IDENTIFIER):
		return enumerators[token.SrcStr()].Value != ""
	case rune(cc.PPNUMBER):
		digits := strings.TrimRight(token.SrcStr(), "uUlL")
		_, notInteger := strconv.ParseUint(digits, 0, 64)
		_, notFloat := strconv.ParseFloat(strings.TrimRight(digits, "fF"), 64)
		return notInteger == nil || notFloat == nil
	}
	return slices.Contains([]rune{rune(cc.CHARCONST), rune(cc.LONGCHARCONST), rune(cc.STRINGLITERAL), rune(cc.LONGSTRINGLITERAL)}, token.Ch)
}

// writeReplacement finds the spaces, which cc drops, from the tokens' positions.
// They keep tokens apart, and # makes them part of a string.
func writeReplacement(out *bytes.Buffer, m *cc.Macro) {
	end := -1
	for _, token := range slices.DeleteFunc(m.ReplacementList(), isSpace) {
		start := token.Position().Offset
		if end >= 0 && start != end {
			out.WriteByte(' ')
		}
		out.Write(token.Src())
		end = start + len(token.Src())
	}
	out.WriteByte('\n')
}

func isDynamicMacro(name string) bool {
	return slices.Contains([]string{"__FILE__", "__LINE__", "__DATE__", "__TIME__", "__COUNTER__", "defined"}, name) ||
		strings.HasPrefix(name, "__has_")
}

func isSpace(token cc.Token) bool { return strings.ContainsRune(" \n\t\r\f", token.Ch) }

// soleToken returns the one token, perhaps in parentheses, that m stands for.
func soleToken(m *cc.Macro) *cc.Token {
	list := slices.DeleteFunc(m.ReplacementList(), isSpace)
	for len(list) > 1 && list[0].Ch == '(' && list[len(list)-1].Ch == ')' {
		list = list[1 : len(list)-1]
	}
	if len(list) != 1 {
		return nil
	}
	return &list[0]
}

func macroParameters(m *cc.Macro) string {
	if !m.IsFnLike {
		return ""
	}
	var names []string
	for _, p := range m.Params {
		if p.SrcStr() != "..." {
			names = append(names, p.SrcStr())
		}
	}
	switch {
	case m.VarArg < 0:
	case m.VarArg < len(names):
		names[m.VarArg] += "..."
	default:
		names = append(names, "...")
	}
	return "(" + strings.Join(names, ", ") + ")"
}
