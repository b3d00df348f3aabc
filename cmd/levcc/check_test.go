package main

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/dev/place"
)

func TestReadmeShowsTheExample(t *testing.T) {
	const name = "examples/stores.c"
	source := string(ctest.Must(os.ReadFile(place.InCheckout(name))))
	output := place.New(t, map[string]string{name: source}).Want(0, []string{"levcc", "check", name}, "store goes: ok", "store stays: ok")
	readme := string(ctest.Must(os.ReadFile(place.InCheckout("README.md"))))
	for _, block := range []string{"```c\n" + source + "```", "```\n$ levcc check " + name + "\n" + output + "```"} {
		if !strings.Contains(readme, block) {
			t.Errorf("README.md lacks\n%s", block)
		}
	}
}

// blocked has a store that goes on line 2, and one on line 3 that the load on line 4 keeps.
const blocked = `int f(int *p, int *q) {
	*p = 0;
	*p = 1; // levcc: store goes
	int x = *q;
	*p = 2;
	return x;
}
#include "main.inc"
`

func placeWithBlocked(t *testing.T) *place.Place {
	return place.New(t, map[string]string{"a.c": blocked, "main.inc": "int main(void) { int n; return f(&n, &n) - 1; }"})
}

func TestCheckStatus(t *testing.T) {
	p := placeWithBlocked(t)
	p.Want(1, strings.Fields("levcc check -pta=basic -pta-off=inline,specialize a.c"), "a.c:3: store goes: FAIL (store to *p stays")
	p.Do("levcc -c a.c")
	p.Do("levcc check a.o", "a.c: warning: the expectations in an object are not checked", "nothing to check")
	p.WantNoTemporaries()
}

// position and remark spell the documented keys.
type position struct {
	File   string `json:"file"`
	Line   int    `json:"line"`
	Column int    `json:"column"`
}

type remark struct {
	position
	Function string    `json:"function"`
	Pass     string    `json:"pass"`
	Kind     string    `json:"kind"`
	Number   int       `json:"number"`
	Text     string    `json:"text"`
	Blocker  *position `json:"blocker"`
}

func TestRemarksAsJSON(t *testing.T) {
	isRemoval := func(r remark) bool {
		return r.position == position{"a.c", 2, 5} && r.Function == "f" && r.Kind == "made" && r.Number > 0 && r.Blocker == nil &&
			strings.HasPrefix(r.Text, "removed store")
	}
	isMiss := func(r remark) bool {
		return r.position == position{"a.c", 3, 5} && r.Pass == "stores" && r.Kind == "missed" && r.Number == 0 && r.Blocker != nil && r.Blocker.Line == 4
	}
	p := placeWithBlocked(t)
	for command, status := range map[string]int{"-o a.go": 0, "build -o a": 0, "run": 0, "analyze": 0, "check": 1} {
		p.Write("remarks.json", "old")
		printed := p.Want(status, strings.Fields("levcc "+command+" -pta=basic -pta-off=inline,specialize -pta-remarks=remarks.json a.c"))
		var remarks []remark
		ctest.Must(0, json.Unmarshal([]byte(p.Read("remarks.json")), &remarks))
		if !slices.ContainsFunc(remarks, isRemoval) || !slices.ContainsFunc(remarks, isMiss) || strings.Contains(printed, "remark:") {
			t.Errorf("%s printed\n%s\nand wrote\n%s", command, printed, p.Read("remarks.json"))
		}
	}
	p.Do("levcc analyze -pta-func=absent -pta-remarks=remarks.json a.c")
	if got := p.Read("remarks.json"); got != "[]\n" {
		t.Errorf("no remarks are written as %q", got)
	}
}

func TestRemarksRefuseBadFiles(t *testing.T) {
	p := placeWithBlocked(t)
	included := p.Read("main.inc")
	for args, message := range map[string]string{
		"-pta-remarks=a.c": "would overwrite", "-pta-remarks=main.inc": "would overwrite", "-pta-remarks=absent/r.json": "cannot write absent/r.json",
		"-pta-remarks=r.json -pta=basic,levpa": "takes one mode",
	} {
		p.Want(1, strings.Fields("levcc analyze a.c "+args), message)
	}
	if p.Read("a.c") != blocked || p.Read("main.inc") != included {
		t.Error("a source file was changed")
	}
}
