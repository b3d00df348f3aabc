package clients

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/dev/place"
	"github.com/levcc/levcc/pass"
)

func TestManyQuestionsOnAnArchive(t *testing.T) {
	p := place.New(t, map[string]string{
		"a.c":       "#include <stdio.h>\nstatic int g, h;\nvoid reset(void) { g = 0; }\nint get(void) {\n\tint *p = &g;\n\tint *q = &h;\n\treturn *p + *q;\n}",
		"questions": "a.c:5\tp\na.c:7\tp\tq\n\na.c:6\tq\n",
	})
	p.Want(1, strings.Fields("levcc query -at a.c:7 -e reset() a.c"), "a.c:7: reset() is not a pointer")
	p.Want(1, strings.Fields("levcc query -at a.c:7 -e p -at a.c:6 -e absent a.c"), "a.c:6:", "undefined: absent")
	p.Want(0, []string{"levcc", "-exec", "sh", "-c", "cc -c a.c && ar rc liba.a a.o && rm a.c"})
	p.Do("levcc query -at a.c:7 -e p -at a.c:7 -e q a.o", "p points to\n  g ", "q points to\n  h ")
	var answers []pass.Answer
	ctest.Must(0, json.Unmarshal([]byte(p.Want(0, strings.Fields("levcc query -json -questions questions liba.a"))), &answers))
	if len(answers) != 3 || answers[0].Pointers[0].Targets[0].Name != "g" || answers[1].Alias != "no" || answers[2].Pointers[0].Targets[0].Name != "h" {
		t.Errorf("the answers are %+v", answers)
	}
}

func TestOneQuestionDoesNotMoveAnother(t *testing.T) {
	p := place.New(t, map[string]string{"a.c": "int a, b;\nint main(void) { int *qq = &a;\n\tint *q = (qq = &b);\n\treturn *q + *qq; }"})
	p.Do("levcc query -at a.c:3 -e qq -at a.c:3 -e q a.c", "\nqq points to\n  a ", "\nq points to\n  b ")
}

func TestFactsAsJSONAndAsText(t *testing.T) {
	p := place.New(t, map[string]string{"a.c": "int a, b;\nvoid set(int *p) { *p = 1; }\nvoid only_a(void) { set(&a); }\nint main(void) { only_a(); set(&b); }"})
	type set struct{ Places []string }
	var facts struct {
		Functions []struct {
			Name     string
			Accesses []struct{ Targets set }
			Calls    []struct {
				Callees []string
				Effects struct {
					MayWrite set `json:"may_write"`
				}
			}
		}
	}
	ctest.Must(0, json.Unmarshal([]byte(p.Want(0, strings.Fields("levcc analyze -pta-dump=json a.c"))), &facts))
	call := facts.Functions[1].Calls[0]
	if len(facts.Functions[0].Accesses[0].Targets.Places) != 2 || call.Callees[0] != "set" || strings.Join(call.Effects.MayWrite.Places, "") != "a" {
		t.Errorf("the facts are %+v", facts)
	}
	p.Do("levcc analyze -pta-dump=summaries -pta-func=only_a a.c", "  may mod {a}\n", "line 3, call of set: mod {a}, ref {}")
}

func TestEachMayHasItsCause(t *testing.T) {
	p := place.New(t, map[string]string{"a.c": `struct pair { int first, second; };
		static int table[4], shared;
		int *get_table(void) { return table; }
		int sum(struct pair *p, int n) { int s = 0; while (n--) { s += table[1]; p->second = n; s += table[1]; } return s; }
		static int inner(int *p) { int x = shared; *p = 1; return x + shared; }
		int outer(int n) { int local; return inner(n ? &shared : &local); }`})
	out := p.Want(0, strings.Fields("levcc analyze -pta-off=inline -pta-dump=queries -pta-func=sum|inner a.c"),
		"may: load of table[1] (4 bytes) is written by store to p->second at a.c:4", "why: a.c:3: table escapes: get_table returns a pointer to it",
		"why: a.c:2: both may touch shared")
	if strings.Contains(out, "in outer") {
		t.Errorf("-pta-func does not narrow:\n%s", out)
	}
	out = p.Want(0, strings.Fields("levcc analyze -pta-off=inline,version -pta-func=sum a.c"), "  in sum ")
	lines := strings.Split(out, "\n")
	if !strings.Contains(lines[1], "a.c:3: table escapes") || !strings.Contains(lines[2], "to loop depth 1") || strings.Contains(lines[3], "static") {
		t.Errorf("the table does not lead with the cause in the loop:\n%s", out)
	}
	p.Do("levcc analyze -pta-dump=ir -pta-func=sum a.c", "= &p->second", "// p->second, 4 bytes")
}
