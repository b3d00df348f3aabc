package source

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/host/overlay"
)

// Condition is a directive that has chosen some lines.
type Condition struct {
	// Place is its FILE:LINE.
	Place, Text string
}

// Conditions returns those around a token, and around the macro that it comes from, the inner ones first.
func (f *File) Conditions(index int) []Condition {
	var found []Condition
	at := f.tokens[index].Position()
	lines := f.linesOf(at.Filename)
	if at.Line > 0 && at.Line <= len(lines) && at.Column > 0 && at.Column <= len(lines[at.Line-1]) {
		// A token from a macro has the position of the outermost macro's name.
		name := regexp.MustCompile(`^\w*`).FindString(lines[at.Line-1][at.Column-1:])
		m := f.macroWith(f.Text(index), name, map[string]bool{})
		if m != nil {
			found = f.conditionsAround(&m.Name)
		}
	}
	for _, condition := range f.conditionsAround(&f.tokens[index]) {
		if !slices.Contains(found, condition) {
			found = append(found, condition)
		}
	}
	return found
}

// macroWith returns the macro whose body has a word, among the one with a name and those that it uses, or nil.
func (f *File) macroWith(word, name string, seen map[string]bool) *cc.Macro {
	m := f.macros[name]
	if m == nil || seen[name] {
		return nil
	}
	seen[name] = true
	for _, token := range m.ReplacementList() {
		if token.SrcStr() == word {
			return m
		}
		inner := f.macroWith(word, token.SrcStr(), seen)
		if inner != nil {
			return inner
		}
	}
	return nil
}

func (f *File) linesOf(file string) []string {
	text, _ := overlay.Read(f.FS, file)
	return strings.Split(string(text), "\n")
}

// conditionsAround leaves out the guard of a header.
func (f *File) conditionsAround(token *cc.Token) []Condition {
	at := token.Position()
	lines := f.linesOf(at.Filename)
	directive := regexp.MustCompile(`^\s*#\s*(if|el|endif)`)
	var open []Condition
	for i, line := range lines[:min(at.Line, len(lines))] {
		parts := directive.FindStringSubmatch(line)
		if parts == nil {
			continue
		}
		condition := Condition{fmt.Sprintf("%s:%d", at.Filename, i+1), joinedLine(lines[i:])}
		switch last := len(open) - 1; {
		case parts[1] == "if" && isGuard(lines[i:]):
			open = append(open, Condition{})
		case parts[1] == "if":
			open = append(open, condition)
		case last < 0:
		case parts[1] == "endif":
			open = open[:last]
		case strings.Contains(line, "else") && !strings.Contains(line, "elif"):
			open[last].Text = "the #else of " + open[last].Text
		default:
			open[last] = condition
		}
	}
	slices.Reverse(open)
	return slices.DeleteFunc(open, func(c Condition) bool { return c.Place == "" })
}

// joinedLine returns the first line with its continuations.
func joinedLine(lines []string) string {
	var words []string
	for _, line := range lines {
		text, continues := strings.CutSuffix(strings.TrimSpace(line), `\`)
		words = append(words, strings.Fields(text)...)
		if !continues {
			break
		}
	}
	return strings.Join(words, " ")
}

func isGuard(lines []string) bool {
	test := strings.Fields(lines[0])
	return len(lines) > 1 && len(test) == 2 && test[0] == "#ifndef" && slices.Equal(strings.Fields(lines[1]), []string{"#define", test[1]})
}
