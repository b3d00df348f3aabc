package gogen

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

// Lines makes Go's tools attribute bodies to the C source. A nil *Lines does nothing.
type Lines struct {
	// Output is the name of the Go file, and Path gives the way from there to a C file.
	Output string
	Path   func(file string) string
}

func directive(file string, line int) string {
	name := strings.NewReplacer("\n", " ", "\r", " ", "\x00", " ", "\uFEFF", " ").Replace(strings.ToValidUTF8(file, "?"))
	// With a column, a name may itself end in a colon and a number.
	return fmt.Sprintf("//line %s:%d:1\n", name, line)
}

func (l *Lines) at(pos ir.Pos) string {
	if l == nil || pos.Line <= 0 {
		return ""
	}
	return directive(l.Path(pos.File()), int(pos.Line))
}

// pendingReturn stands for the directive that leads back to the Go file, whose line is not known yet.
const pendingReturn = "//line __levcc_output:1:1\n"

func (l *Lines) end() string {
	if l == nil {
		return ""
	}
	return pendingReturn
}

func (l *Lines) finish(source []byte) []byte {
	out, number := make([]byte, 0, len(source)), 0
	for line := range bytes.Lines(source) {
		if number++; string(line) == pendingReturn {
			line = []byte(directive(l.Output, number+1))
		}
		out = append(out, line...)
	}
	return out
}
