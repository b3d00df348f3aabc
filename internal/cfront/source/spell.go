package source

import (
	"bytes"
	"fmt"
	"strings"

	"modernc.org/cc/v4"
)

// maxBlankLines is the most that are written in place of a line directive.
const maxBlankLines = 16

// speller writes tokens on their own lines, with their comments.
type speller struct {
	out  []byte
	file string
	line int
	// parentheses counts those that are open. They may hold the arguments of a macro, and so no directive.
	parentheses int
}

func (s *speller) space(token *cc.Token, space []byte) {
	at := token.Position()
	lines := bytes.Count(space, []byte("\n"))
	// Line ends of the file before would push the token down.
	for lines >= max(at.Line, 1) && space[0] <= ' ' {
		if space[0] == '\n' {
			lines--
		}
		space = space[1:]
	}
	missing := at.Line - lines - s.line
	switch {
	case at.Filename == s.file && missing >= 0 && (missing <= maxBlankLines || s.parentheses > 0):
		s.out = append(s.out, strings.Repeat("\n", missing)...)
		s.line += missing
	case s.parentheses == 0:
		s.file = at.Filename
		s.line = max(1, at.Line-lines)
		s.out = append(s.out, LineDirective(s.file, s.line)...)
	}
	if len(space) == 0 || space[0] == '/' {
		s.out = append(s.out, ' ')
	}
	s.out = append(s.out, space...)
	s.line += lines
}

func (s *speller) token(token *cc.Token) {
	s.out = append(s.out, token.Src()...)
	switch token.Ch {
	case '(':
		s.parentheses++
	case ')':
		s.parentheses--
	}
}

// Heading returns the comments before a declaration, on the lines that lead up to its first token.
func (f *File) Heading(first int) string {
	var s speller
	if f.InHeader(first) {
		s.space(&f.tokens[first], nil)
	} else {
		s.space(&f.tokens[first], f.tokens[first].Sep())
	}
	return string(s.out)
}

// Spell returns tokens as C for ccgo, whose parser cannot take a const at the start of typeof.
func (f *File) Spell(tokens Span) string {
	var s speller
	for index := tokens.Start; index < tokens.End; index++ {
		if f.Kind(index) != rune(cc.CONST) || f.Kind(index-2) != rune(cc.TYPEOF) {
			s.space(&f.tokens[index], f.tokens[index].Sep())
			s.token(&f.tokens[index])
		}
	}
	return string(s.out)
}

// Preprocessed returns the unit, with its pragmas and without its preamble, as C that needs no header.
func (f *File) Preprocessed() []byte {
	var s speller
	pragmas := f.Pragmas
	for index := range f.tokens {
		for ; len(pragmas) > 0 && pragmas[0].Before == index; pragmas = pragmas[1:] {
			s.out = append(s.out, LineDirective(pragmas[0].Pos.File(), int(pragmas[0].Pos.Line))...)
			s.out = append(s.out, "#pragma "+strings.Join(pragmas[0].Words, " ")+"\n"...)
			s.file = ""
		}
		if index == len(f.tokens)-1 || f.InPreamble(index) {
			continue
		}
		space := f.tokens[index].Sep()
		if f.InHeader(index) && bytes.Contains(space, []byte("/")) {
			// The comments of headers do not reach the Go.
			space = nil
		}
		s.space(&f.tokens[index], space)
		s.token(&f.tokens[index])
	}
	return s.out
}

// LineDirective returns a line that gives the next one its position.
func LineDirective(file string, line int) string {
	return fmt.Sprintf("\n#line %d \"%s\"\n", max(1, line), lineFileName(file))
}

// lineFileName keeps a file name from ending its string literal or its line.
func lineFileName(name string) string {
	return strings.NewReplacer(`\`, "/", `"`, "'", "\n", " ", "\r", " ").Replace(name)
}
