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
