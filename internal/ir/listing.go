package ir

import (
	"fmt"
	"slices"
	"strings"
)

// Listing renders f in the manner of C, one operation to a line. It is for reading only.
func (f *Func) Listing() string {
	if f.Keep != "" {
		return fmt.Sprintf("/* %s keeps its source: %s */", f.Name, f.Keep)
	}
	var s strings.Builder
	s.WriteString(f.Heading() + " {\n")
	for i, b := range f.Blocks {
		if len(b.Preds) > 0 {
			fmt.Fprintf(&s, "%s:\n", b)
		}
		for _, v := range slices.Concat(b.Phis, b.Values) {
			fmt.Fprintf(&s, "\t%s;%s\n", v.Statement(), v.Gloss())
		}
		switch {
		case b.Exit == If:
			fmt.Fprintf(&s, "\tif (%s) goto %s; else goto %s;\n", b.Control, b.Succs[0], b.Succs[1])
		case b.Exit != Jump || i+1 == len(f.Blocks) || b.Succs[0] != f.Blocks[i+1]:
			fmt.Fprintf(&s, "\t%s;\n", b.ExitStatement())
		}
	}
	return s.String() + "}"
}
