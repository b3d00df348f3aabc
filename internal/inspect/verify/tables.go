package verify

import (
	"cmp"
	_ "embed"
	"fmt"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

//go:embed runtime.c.txt
var runtimeText string

// The flags of a prediction, as in the runtime.
const (
	mayBeUnknown = 1 << iota
	mayBeUnregistered
	mayBeCarved
	mayBeAnywhere
)

// tables is the data that the checks refer to by number.
type tables struct {
	files       []string
	fileNumbers map[string]int
	regions     []pta.Region
	predictions []string
	numbers     map[*pta.Set]int
}

func newTables() tables { return tables{fileNumbers: map[string]int{}, numbers: map[*pta.Set]int{}} }

func (t *tables) file(name string) int {
	if _, ok := t.fileNumbers[name]; !ok {
		t.fileNumbers[name], t.files = len(t.files), append(t.files, name)
	}
	return t.fileNumbers[name]
}

func (in *Instrumenter) prediction(targets *pta.Set) int {
	t := &in.tables
	if n, ok := t.numbers[targets]; ok {
		return n
	}
	first, flags := len(t.regions), 0
	if targets.Unknown() {
		flags |= mayBeUnknown
	}
	for l := range targets.All() {
		r := in.Region(l)
		if o := in.Objects[r.Obj]; isCarved(o) {
			flags |= mayBeCarved
		} else if o.Promised {
			flags |= mayBeAnywhere
		}
		r.Obj = in.objects.ids[r.Obj]
		if in.objects.registered[r.Obj] {
			t.regions = append(t.regions, r)
		} else {
			flags |= mayBeUnregistered
		}
	}
	slices.SortStableFunc(t.regions[first:], func(x, y pta.Region) int { return cmp.Compare(x.Obj, y.Obj) })
	t.numbers[targets], t.predictions = len(t.predictions), append(t.predictions, fmt.Sprintf("{%d, %d, %d}", first, len(t.regions), flags))
	return t.numbers[targets]
}

// Epilogues returns, for each unit, a C function that registers its globals.
func (in *Instrumenter) Epilogues() []string {
	lines := map[*ir.Unit][]string{}
	for id, o := range in.Objects {
		if in.objects.registered[id] && o.Source != nil && o.Source.Owner == nil {
			u := in.definer(o.Source)
			lines[u] = append(lines[u], fmt.Sprintf("__levcc_static((void *)&%s, %d, %d);\n", o.Source.Name, max(o.Size, boolean(o.Kind == pta.Code)), id))
		}
	}
	var texts []string
	for i, u := range in.IR.Units {
		texts = append(texts, fmt.Sprintf("void __levcc_globals%d(void) {\nextern void __levcc_static(char *, unsigned long long, int);\n%s}\n", i, strings.Join(lines[u], "")))
	}
	return texts
}

func boolean(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

// literal quotes text for C. Octal escapes keep it from meaning anything there.
func literal(text string) string {
	var quoted strings.Builder
	for _, c := range []byte(text) {
		if c < ' ' || c > '~' || strings.IndexByte(`"\?`, c) >= 0 {
			fmt.Fprintf(&quoted, `\%03o`, c)
		} else {
			quoted.WriteByte(c)
		}
	}
	return `"` + quoted.String() + `"`
}

// Runtime returns the unit that the checks call into.
func (in *Instrumenter) Runtime() []byte {
	out := []byte(runtimeText)
	array := func(declaration string, n int, element func(i int) string) {
		out = fmt.Appendf(out, "const %s[] = {\n", declaration)
		for i := range n {
			out = append(out, element(i)+",\n"...)
		}
		out = append(out, "0};\n"...)
	}
	t, objects := &in.tables, &in.objects
	array("struct region __levcc_regions", len(t.regions), func(i int) string {
		r := t.regions[i]
		return fmt.Sprintf("{%d, %d, %d, %d, %d}", r.Obj, r.Lo, r.Hi, r.Stride, r.Period)
	})
	array("struct prediction __levcc_predictions", len(t.predictions), func(i int) string { return t.predictions[i] })
	array("int __levcc_clones", len(objects.clones), func(i int) string { return fmt.Sprint(objects.clones[i]) })
	array("int __levcc_tags", len(in.tags.rows), func(i int) string { return fmt.Sprint(in.tags.rows[i]) })
	array("int __levcc_separations", len(in.contexts.rows), func(i int) string { return fmt.Sprint(in.contexts.rows[i]) })
	array("char __levcc_escaped", len(objects.escaped), func(i int) string { return fmt.Sprint(boolean(objects.escaped[i])) })
	array("char *const __levcc_files", len(t.files), func(i int) string { return literal(t.files[i]) })
	array("char *const __levcc_names", len(objects.ids), func(i int) string {
		if !objects.registered[i] {
			return "0"
		}
		return literal(in.Name(pta.ObjID(i)))
	})
	out = fmt.Appendf(out, "const int __levcc_threads = %d, __levcc_hidden_frees = %d;\n", boolean(in.threads), boolean(objects.hiddenFrees))
	out = fmt.Appendf(out, "const int __levcc_has_deallocator = %d;\n", boolean(in.hasDeallocator()))
	out = append(out, "void __levcc_register_globals(void) {\n"...)
	for i := range in.IR.Units {
		out = fmt.Appendf(out, "extern void __levcc_globals%d(void); __levcc_globals%[1]d();\n", i)
	}
	return append(out, "}\n"...)
}
