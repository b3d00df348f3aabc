package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/dev/goapi"
)

func released(name string) string {
	return string(ctest.Must(os.ReadFile(filepath.Join("testdata", "released", name))))
}

func wantReleased(t *testing.T, name string, have []string) {
	t.Helper()
	for line := range strings.SplitSeq(strings.TrimSpace(released(name)), "\n") {
		if !slices.Contains(have, line) {
			t.Errorf("released, and now gone or changed: %s", line)
		}
	}
}

func TestReleasedAPI(t *testing.T) {
	wantReleased(t, "api.txt", ctest.Must(goapi.Exported(inCheckout("."), "./pass", "./optimize", "./aliasoracle", "./memssa")))
}

// keysOf lists the paths in a JSON value, with their types.
func keysOf(path string, value any) []string {
	keys := []string{path + ": " + reflect.ValueOf(value).Kind().String()}
	switch value := value.(type) {
	case map[string]any:
		for key, member := range value {
			// Which passes have work on a program is no promise.
			if strings.HasSuffix(path, ".by_pass") {
				key = "*"
			}
			keys = append(keys, keysOf(path+"."+key, member)...)
		}
	case []any:
		for _, element := range value {
			keys = append(keys, keysOf(path+"[]", element)...)
		}
	}
	return keys
}

func TestReleasedCommandsAndKeys(t *testing.T) {
	p := newPlace(t, map[string]string{
		"program.c": released("program.c"), "broken.c": "int x = ;",
		"compile_commands.json": `[{"file": "program.c", "command": "cc -c program.c"}, {"file": "broken.c", "arguments": ["cc", "-c", "broken.c"]}]`,
	})
	for line := range strings.Lines(released("commands.txt")) {
		p.want(0, []string{"sh", "-c", line})
	}
	var keys []string
	for _, name := range []string{"answer", "comparison", "statistics"} {
		var value any
		ctest.Must(0, json.Unmarshal([]byte(p.read(name+".json")), &value))
		keys = append(keys, keysOf(name, value)...)
	}
	wantReleased(t, "keys.txt", keys)
}

func TestReleasedObjectAndArchive(t *testing.T) {
	if runtime.GOOS != "linux" || runtime.GOARCH != "amd64" {
		t.Skip("the objects are for linux/amd64")
	}
	p := newPlace(t, map[string]string{"main.o.go": released("main.object"), "libstack.ago": released("libstack.ago")})
	p.run("levcc run -pta-stats main.o -L. -lstack", "main.c:6 top 41 total 71\n", "closed world", "3 optimized")
	p.run("levcc --package-name=stack --prefix-external=X -o new.go libstack.a")
	p.run("levcc --package-name=stack --prefix-external=X -o stock.go -pta=none libstack.a")
	if differences := ctest.Must(goapi.Differences(p.read("stock.go"), p.read("new.go"))); len(differences) > 0 {
		t.Error(strings.Join(differences, "\n"))
	}
	if !strings.Contains(p.read("new.go"), "Scales the item, and adds it.") {
		t.Error("the comment is lost")
	}
}
