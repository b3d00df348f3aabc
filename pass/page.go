package pass

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/atomicfile"
	"github.com/levcc/levcc/internal/host/overlay"
	"github.com/levcc/levcc/internal/inspect/report"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize"
)

// maxPageForm bounds the memory SSA of one function in the page.
const maxPageForm = 24 << 10

// memoryForms renders memory SSA for -pta-html, before the rewrites change it.
func (b *build) memoryForms(p *program, a *analysis) map[*ir.Func]string {
	forms := map[*ir.Func]string{}
	for _, f := range b.selected(p) {
		if b.options.html == "" || a.oracle.Result == nil || f.Blocks == nil {
			continue
		}
		if forms[f] = a.oracle.MemorySSA(f); len(forms[f]) > maxPageForm {
			head := forms[f][:strings.LastIndexByte(forms[f][:maxPageForm], '\n')+1]
			forms[f] = head + "… -pta-dump=memssa prints the rest\n"
		}
	}
	return forms
}

// writePage is -pta-html.
func (b *build) writePage(p *program, a *analysis, made *optimize.Report, forms map[*ir.Func]string) error {
	if b.options.html == "" {
		return nil
	}
	b.stats.complete(a.mode, b.options.heapModel(a.mode))
	q := b.stats.Queries
	page := report.Page{
		Title: p.Units[0].Name, Statistics: b.stats.rows(),
		Answers: []report.Bar{{Label: "no", Count: q.No}, {Label: "may", Count: q.May}, {Label: "must", Count: q.Must}},
	}
	for _, name := range slices.Sorted(maps.Keys(made.ByPass)) {
		page.Rewrites = append(page.Rewrites, report.Bar{Label: name, Count: made.ByPass[name]})
	}
	if a.oracle.Result != nil {
		page.Trees = report.Trees(a.oracle.Result)
	}
	byFile := map[string][]optimize.Remark{}
	for _, r := range distinctRemarks(made.Remarks) {
		byFile[r.Pos.File()] = append(byFile[r.Pos.File()], r)
	}
	files := map[string][]string{}
	for _, f := range b.selected(p) {
		name := f.Pos.File()
		if files[name] == nil {
			// A unit from an object file may have lost its source.
			text, _ := overlay.Read(b.sources, name)
			files[name] = strings.Split(strings.ToValidUTF8(string(bytes.ReplaceAll(text, []byte("\r"), nil)), "\uFFFD"), "\n")
		}
		page.Functions = append(page.Functions, pageFunction(p, f, files[name], byFile[name], forms[f]))
	}
	html, err := page.Render()
	if err != nil {
		return err
	}
	return atomicfile.Write(b.options.html, html, 0o644)
}

// pageFunction takes f's share of the lines and of the sorted remarks of its file.
func pageFunction(p *program, f *ir.Func, lines []string, remarks []optimize.Remark, form string) report.Function {
	first, last := int(f.Pos.Line), int(max(f.End.Line, f.Pos.Line))
	function := report.Function{
		Name: f.Name, File: f.Pos.File(), Line: first, MemorySSA: form, After: printed(p, f),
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
