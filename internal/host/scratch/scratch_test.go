package scratch

import (
	"os/exec"
	"strings"
	"testing"
)

func TestLibcIsTheVersionThatCcgoNames(t *testing.T) {
	graph, err := exec.Command("go", "mod", "graph").Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(graph)) {
		if strings.HasPrefix(line, "modernc.org/ccgo/v4@") && strings.HasSuffix(line, " "+libcPath+"@"+LibcVersion+"\n") {
			return
		}
	}
	t.Errorf("ccgo does not require libc %s", LibcVersion)
}

func TestWhatGoSaysBesidesIsNoOutput(t *testing.T) {
	module := &Module{Dir: "."}
	out, err := module.Go("list", "fmt", "./matches-nothing.../...")
	if err != nil || string(out) != "fmt\n" {
		t.Errorf("go list, with a warning, gives %q and %v", out, err)
	}
}
