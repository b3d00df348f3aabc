package expect

// This file finds the comments in C text. The preprocessor drops many, so it reads the text as it is written.

import "strings"

// comment is the text of a comment, without its delimiters.
type comment struct {
	text string
	line int
	// arm is the index of the innermost arm around it.
	arm int
	// besideCode is set if its line has more than comments.
	besideCode bool
	// renumbered is set after a #line, when positions no longer say where a line is.
	renumbered bool
}

// scanner reads one file. An arm is the text that an #if, #elif or #else governs. Arm 0 is the whole file.
type scanner struct {
	text     string
	at, line int
	comments []comment
	// armEnds holds the offset at which each arm ends, and open the arms that have not ended yet.
	armEnds, open []int
	// codeLine is the last line that had code.
	codeLine   int
	renumbered bool
}

func scan(text string) (comments []comment, armEnds []int) {
	s := &scanner{text: text, line: 1}
	s.openArm()
	for s.at < len(text) {
		length := s.token(text[s.at:])
		s.line += strings.Count(text[s.at:s.at+length], "\n")
		s.at += length
	}
	return s.comments, s.armEnds
}

// token takes note of what rest starts with, and returns its length.
func (s *scanner) token(rest string) int {
	switch {
	case rest[0] <= ' ':
		return 1
	case strings.HasPrefix(rest, "/*"):
		text, after, _ := strings.Cut(rest[2:], "*/")
		s.addComment(text)
		return len(rest) - len(after)
	case strings.HasPrefix(rest, "//"):
		length := lineLength(rest)
		s.addLineComment(rest[2:length])
		return length
	case rest[0] == '#' && s.codeLine != s.line:
		s.directive(strings.TrimLeft(rest[1:], " \t"))
	}
	s.noteCode()
	if rest[0] == '"' || rest[0] == '\'' {
		return literalLength(rest)
	}
	return 1
}

func (s *scanner) noteCode() {
	s.codeLine = s.line
	for i := len(s.comments) - 1; i >= 0 && s.comments[i].line == s.line && !s.comments[i].besideCode; i-- {
		s.comments[i].besideCode = true
	}
}

// addLineComment lets one comment follow another. On a line without code, the first may be code that was commented out.
func (s *scanner) addLineComment(text string) {
	if s.codeLine != s.line {
		s.addComment(text)
		return
	}
	for part := range strings.SplitSeq(text, " //") {
		s.addComment(part)
	}
}

func (s *scanner) addComment(text string) {
	// Documentation comments have longer delimiters.
	text = strings.TrimSpace(strings.Trim(text, "/*!<"))
	s.comments = append(s.comments, comment{
		text: text, line: s.line, arm: s.open[len(s.open)-1], besideCode: s.codeLine == s.line, renumbered: s.renumbered,
	})
}

func (s *scanner) directive(text string) {
	name := text[:len(text)-len(strings.TrimLeft(text, "abcdefghijklmnopqrstuvwxyz"))]
	switch name {
	case "if", "ifdef", "ifndef":
		s.openArm()
	case "elif", "elifdef", "elifndef", "else":
		s.closeArm()
		s.openArm()
	case "endif":
		s.closeArm()
	case "line":
		s.renumbered = true
	case "":
		// A preprocessor's output has "# 12" for "#line 12".
		s.renumbered = s.renumbered || text != "" && '0' <= text[0] && text[0] <= '9'
	}
}

func (s *scanner) openArm() {
	s.open = append(s.open, len(s.armEnds))
	s.armEnds = append(s.armEnds, len(s.text))
}

func (s *scanner) closeArm() {
	if last := len(s.open) - 1; last > 0 {
		s.armEnds[s.open[last]] = s.at
		s.open = s.open[:last]
	}
}

// lineLength returns that of the first line, with those that a backslash joins to it, and without its end.
func lineLength(text string) int {
	for i := range len(text) {
		if endsLine(text, i) {
			return i
		}
	}
	return len(text)
}

func endsLine(text string, i int) bool {
	return text[i] == '\n' && !strings.HasSuffix(text[:i], `\`) && !strings.HasSuffix(text[:i], "\\\r")
}

// literalLength returns that of a string or character. A lone quote, as in prose under #if 0, reaches to the end of its line.
func literalLength(text string) int {
	for i := 1; i < len(text); i++ {
		switch {
		case text[i] == text[0]:
			return i + 1
		case endsLine(text, i):
			return i
		case text[i] == '\\':
			i++
		}
	}
	return len(text)
}
