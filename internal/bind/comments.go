package bind

import (
	"io/fs"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/host/overlay"
	"github.com/levcc/levcc/internal/ir"
)

// remark is a comment in a header, or a run of them on lines of their own.
type remark struct {
	text        string
	first, last int32
	// followsCode is set if it does not start its line.
	followsCode bool
	// breaks counts the ends of lines between it and what comes next.
	breaks int
}

// comments reads each header once.
type comments struct {
	files  fs.FS
	byFile map[string][]remark
}

func newComments(files fs.FS) *comments { return &comments{files, map[string][]remark{}} }

// of returns the comment right above some lines and the one that ends the last. Failing those, it is one
// right below that a blank line sets off from what follows, as in zlib.h.
func (c *comments) of(first, last ir.Pos) string {
	file := first.File()
	if _, known := c.byFile[file]; !known {
		text, _ := overlay.Read(c.files, file)
		c.byFile[file] = findRemarks(string(text))
	}
	var own []string
	below := ""
	for _, r := range c.byFile[file] {
		switch {
		case r.followsCode && r.breaks > 0 && r.first == last.Line, !r.followsCode && r.breaks == 1 && r.last == first.Line-1:
			own = append(own, r.text)
		case !r.followsCode && r.breaks > 1 && r.first == last.Line+1:
			below = r.text
		}
	}
	if len(own) == 0 {
		return below
	}
	return strings.Join(own, "\n\n")
}

func (g *generator) commentOf(d *tree.Declaration) string {
	if d == nil {
		return ""
	}
	return g.comments.of(g.Headers.Pos(d.Span.Start), g.Headers.Pos(d.Span.End-1))
}

// commentAt returns that of a member or an enumerator. One on the first line of its type has the type's.
func (g *generator) commentAt(token, keyword int) string {
	pos := g.Headers.Pos(token)
	if pos.Line == g.Headers.Pos(keyword).Line {
		return ""
	}
	return g.comments.of(pos, pos)
}

func findRemarks(source string) []remark {
	source = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(source) + "\n\n"
	pattern := regexp.MustCompile(`"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|/\*(?s:.*?)\*/|//.*`)
	var remarks []remark
	line, counted := int32(1), 0
	for _, match := range pattern.FindAllStringIndex(source, -1) {
		start, end := match[0], match[1]
		if source[start] != '/' {
			continue
		}
		line += int32(strings.Count(source[counted:start], "\n"))
		counted = start
		rest := source[end:]
		gap := rest[:len(rest)-len(strings.TrimLeft(rest, " \t\n"))]
		r := remark{
			text: undecorated(source[start:end]), first: line, last: line + int32(strings.Count(source[start:end], "\n")),
			followsCode: strings.TrimSpace(source[strings.LastIndexByte(source[:start], '\n')+1:start]) != "",
			breaks:      strings.Count(gap, "\n"),
		}
		previous := len(remarks) - 1
		if previous >= 0 && !r.followsCode && !remarks[previous].followsCode && remarks[previous].breaks == 1 && remarks[previous].last == line-1 {
			r.text = remarks[previous].text + "\n" + r.text
			r.first = remarks[previous].first
			remarks = remarks[:previous]
		}
		remarks = append(remarks, r)
	}
	return remarks
}

// undecorated takes off the marks of a comment, with the stars and the indentation of its lines.
func undecorated(text string) string {
	if strings.HasPrefix(text, "/*") {
		text = strings.TrimRight(text[2:len(text)-2], "*")
	}
	lines := strings.Split(strings.TrimLeft(text, "/*!<"), "\n")
	for i, line := range lines {
		line = strings.TrimSpace(line)
		if bare := strings.TrimLeft(line, "*"); bare == "" || bare[0] == ' ' || bare[0] == '\t' {
			line = strings.TrimSpace(bare)
		}
		lines[i] = line
	}
	return strings.Trim(strings.Join(lines, "\n"), "\n")
}

// comment returns paragraphs as a Go comment in which no tool finds a directive.
func comment(paragraphs ...string) string {
	text := strings.Join(slices.DeleteFunc(paragraphs, func(p string) bool { return p == "" }), "\n\n")
	text = strings.Map(func(r rune) rune {
		if r == '\n' || unicode.IsGraphic(r) {
			return r
		}
		return ' '
	}, strings.ToValidUTF8(text, "?"))
	text = strings.NewReplacer("+build", "+ build", "go:build", "go: build").Replace(text)
	var out strings.Builder
	for line := range strings.Lines(text) {
		out.WriteString(strings.TrimRight("// "+line, " \n") + "\n")
	}
	return out.String()
}
