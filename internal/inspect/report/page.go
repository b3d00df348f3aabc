package report

import (
	"bytes"
	_ "embed"
	"html/template"
)

//go:embed page.html
var pageTemplate string

// Page is the HTML report. It shows one function at a time, and parses its data
// only then, so that it stays quick on large programs.
type Page struct {
	Title             string
	Statistics        [][2]string
	Answers, Rewrites []Bar
	Trees             string
	Functions         []Function
}

// Bar is one bar of a chart.
type Bar struct {
	Label string
	Count int
}

// Function is all that the page shows of one function.
type Function struct {
	Name, File string
	// Source starts at Line.
	Line             int
	Source           []string
	Notes            []Note
	After, MemorySSA string
}

// Note is a rewrite made or missed. Blocker is a line, or 0.
type Note struct {
	Line, Blocker int
	Made          bool
	Text          string
}

// Count returns the number of rewrites made, or missed.
func (f Function) Count(made bool) (n int) {
	for _, note := range f.Notes {
		if note.Made == made {
			n++
		}
	}
	return n
}

// Render returns the self-contained page.
func (p *Page) Render() ([]byte, error) {
	largest := func(bars []Bar) (n int) {
		for _, bar := range bars {
			n = max(n, bar.Count)
		}
		return n
	}
	t, err := template.New("").Funcs(template.FuncMap{"largest": largest}).Parse(pageTemplate)
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = t.Execute(&out, p)
	return out.Bytes(), err
}
