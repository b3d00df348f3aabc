package dump

import (
	"bytes"
	"cmp"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/atomicfile"
	"github.com/levcc/levcc/internal/host/overlay"
	"github.com/levcc/levcc/internal/inspect/report"
	"github.com/levcc/levcc/internal/inspect/statistics"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize"
)

// maxPageForm bounds the memory SSA of one function in the page.
const maxPageForm = 24 << 10

// MemoryForms renders memory SSA for -pta-html, before the rewrites change it.
func MemoryForms(oracle *aliasoracle.Oracle, funcs []*ir.Func) map[*ir.Func]string {
	forms := map[*ir.Func]string{}
	for _, f := range funcs {
		if oracle.Result == nil || f.Blocks == nil {
			continue
		}
		forms[f] = oracle.MemorySSA(f)
		if len(forms[f]) > maxPageForm {
			head := forms[f][:strings.LastIndexByte(forms[f][:maxPageForm], '\n')+1]
			forms[f] = head + "… -pta-dump=memssa prints the rest\n"
		}
	}
	return forms
}

// Page is what -pta-html shows.
type Page struct {
	Title   string
	Funcs   []*ir.Func
	Oracle  *aliasoracle.Oracle
	Figures *statistics.Figures
	Made    *optimize.Report
	// Forms comes from MemoryForms.
	Forms map[*ir.Func]string
	// After holds each function as it is after the rewrites.
	After   map[*ir.Func]string
	Sources fs.FS
}

// Write writes the page to a file.
func (p Page) Write(file string) error {
	q := p.Figures.Queries
	page := report.Page{
		Title: p.Title, Statistics: p.Figures.Rows(),
		Answers: []report.Bar{{Label: "no", Count: q.No}, {Label: "may", Count: q.May}, {Label: "must", Count: q.Must}},
	}
	for _, name := range slices.Sorted(maps.Keys(p.Made.ByPass)) {
		page.Rewrites = append(page.Rewrites, report.Bar{Label: name, Count: p.Made.ByPass[name]})
	}
	if p.Oracle.Result != nil {
		page.Trees = report.Trees(p.Oracle.Result)
	}
	byFile := map[string][]optimize.Remark{}
	for _, r := range distinctRemarks(p.Made.Remarks) {
		byFile[r.Pos.File()] = append(byFile[r.Pos.File()], r)
	}
	files := map[string][]string{}
	for _, f := range p.Funcs {
		name := f.Pos.File()
		if files[name] == nil {
			// A unit from an object file may have lost its source.
			text, _ := overlay.Read(p.Sources, name)
			files[name] = strings.Split(strings.ToValidUTF8(string(bytes.ReplaceAll(text, []byte("\r"), nil)), "\uFFFD"), "\n")
		}
		page.Functions = append(page.Functions, p.function(f, files[name], byFile[name]))
	}
	html, err := page.Render()
	if err != nil {
		return err
	}
	return atomicfile.Write(file, html, 0o644)
}

// function takes f's share of the lines and of the sorted remarks of its file.
func (p Page) function(f *ir.Func, lines []string, remarks []optimize.Remark) report.Function {
	first, last := int(f.Pos.Line), int(max(f.End.Line, f.Pos.Line))
	function := report.Function{
		Name: f.Name, File: f.Pos.File(), Line: first, MemorySSA: p.Forms[f], After: p.After[f],
		Source: lines[min(max(first, 1)-1, len(lines)):min(last, len(lines))],
	}
	start, _ := slices.BinarySearchFunc(remarks, f.Pos.Line, func(r optimize.Remark, line int32) int { return cmp.Compare(r.Pos.Line, line) })
	for _, r := range remarks[start:] {
		if int(r.Pos.Line) > last {
			break
		}
		text := strings.ReplaceAll(r.Text, " at "+function.File+":", " at line ")
		note := report.Note{Line: int(r.Pos.Line), Made: r.Number > 0, Text: text + " [" + r.Pass + "]"}
		if r.Func != f.Name {
			note.Text += " in " + r.Func
		}
		if r.Blocker.File() == f.Pos.File() {
			note.Blocker = int(r.Blocker.Line)
		}
		if !slices.Contains(function.Notes, note) {
			function.Notes = append(function.Notes, note)
		}
	}
	return function
}
