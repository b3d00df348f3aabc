package gotree

import (
	"fmt"
	"strings"
)

// Line is a //line directive: Go's tools attribute what follows it to a line of another file.
type Line struct {
	statement
	File   string
	Number int
}

// String returns the directive, without what Go does not allow in a comment.
func (l Line) String() string {
	file := strings.Map(func(c rune) rune {
		if c == '\n' || c == '\r' || c == 0 || c == '\uFEFF' {
			return ' '
		}
		return c
	}, strings.ToValidUTF8(l.File, "?"))
	// With a column, a name may itself end in a colon and a number.
	return fmt.Sprintf("//line %s:%d:1", file, l.Number)
}

func (l Line) print(p *printer) {
	p.hasLines = true
	p.write(l.String())
}
