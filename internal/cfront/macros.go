package cfront

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"

	"modernc.org/cc/v4"
)

// writeMacros defines the unit's macros again. ccgo makes a Go constant of a
// macro that is one token, or of any that -eval-all-macros can evaluate.
func writeMacros(out *bytes.Buffer, ast *cc.AST, preamble map[string]*cc.Macro, all bool) {
	var used []string
	for _, name := range slices.Sorted(maps.Keys(ast.Macros)) {
		m := ast.Macros[name]
		only := soleToken(m)
		constant := m.IsConst && !m.IsFnLike && only != nil
		if constant && m.Value() != cc.Unknown {
			used = append(used, name)
		}
		at := m.Name.Position()
		if preamble[name] != nil && m.IsConst || at.Filename == "" || !constant && !all || isDynamicMacro(name) {
			continue
		}
		if !m.IsConst {
			fmt.Fprintf(out, "#undef %s\n#define %[1]s\n#undef %[1]s\n", name)
		}
		fmt.Fprintf(out, "#line %d \"%s\"\n#define %s%s ", max(at.Line, 1), lineFileName(at.Filename), name, macroParameters(m))
		if constant && m.Value() != cc.Unknown && only.Ch == rune(cc.IDENTIFIER) && len(ast.Scope.Nodes[only.SrcStr()]) == 0 && ast.Macros[only.SrcStr()] == nil {
			// The name was an enumerator of some block.
			fmt.Fprintf(out, "%d\n", m.Value())
			continue
		}
		writeReplacement(out, m)
	}
	// A macro gets its value, rather than its spelling, from being used.
	for _, name := range used {
		if !isDynamicMacro(name) && soleToken(ast.Macros[name]).SrcStr() != name {
			fmt.Fprintf(out, "_Static_assert(sizeof(%s), \"\");\n", name)
		}
	}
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
	return slices.Contains([]string{"__FILE__", "__LINE__", "__DATE__", "__TIME__", "__COUNTER__", "defined", "_Atomic"}, name) ||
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
