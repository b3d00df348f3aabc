package overlay

import (
	"strings"
	"testing"
)

func TestLongFlatCodeIsNotNesting(t *testing.T) {
	for _, piece := range []string{"if ( x ) { x = - 1 ; } else x ++ ;", "case 1 : x = 1 ;", "void f ( ) { }", "x ? - 1 : 2 ,", `"text"`, "{ . a = 1 } ,"} {
		var nesting Nesting
		for token := range strings.FieldsSeq(strings.Repeat(piece+" ", 2*MaxOperators)) {
			if refusal := nesting.Add([]byte(token)); refusal != "" {
				t.Fatalf("%s: %s", piece, refusal)
			}
		}
	}
}

func TestOutlineKeepsTheDirectivesOfAGuardedHeader(t *testing.T) {
	const header = "/* a\n#no */ #ifndef H\nint f(char *s = \"/*\");\n#define A \\\n 1 /* b\n c */ + 2\n// d \\\n#no\nint g;\n#endif\n"
	if got, want := string(Outline([]byte(header))), "#ifndef H\n#define A \\\n 1 /* b\n c */ + 2\n#endif\n"; got != want {
		t.Errorf("the outline is %q, want %q", got, want)
	}
	const list = "ITEM(a)\n#ifndef B\nITEM(b)\n#endif\n"
	if got := string(Outline([]byte(list))); got != list {
		t.Errorf("a file without a guard became %q", got)
	}
}
