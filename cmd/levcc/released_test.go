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
	"github.com/levcc/levcc/internal/dev/place"
)

// release is the directory, in testdata/released, that records what one release offered.
type release string

const (
	firstRelease  release = "."
	secondRelease release = "320b351"
)

func forEachRelease(t *testing.T, test func(*testing.T, release)) {
	t.Run("first", func(t *testing.T) { test(t, firstRelease) })
	t.Run("second", func(t *testing.T) { test(t, secondRelease) })
}

func (r release) read(name string) string {
	return string(ctest.Must(os.ReadFile(filepath.Join("testdata", "released", string(r), name))))
}

func (r release) lines(name string) []string {
	return strings.Split(strings.TrimSpace(r.read(name)), "\n")
}

func wantKept(t *testing.T, promised, have []string) {
	t.Helper()
	for _, line := range promised {
		if !slices.Contains(have, line) {
			t.Errorf("released, and now gone or changed: %s", line)
		}
	}
}

// A release promises only what another module could use of it.
func TestReleasedAPI(t *testing.T) {
	api := ctest.Must(goapi.Exported(place.InCheckout("."), "./pass", "./optimize", "./aliasoracle", "./memssa"))
	forEachRelease(t, func(t *testing.T, r release) {
		promised := goapi.Usable(r.lines("api.txt"), "pass")
		if testing.Verbose() {
			t.Log("promised:\n" + strings.Join(promised, "\n"))
		}
		if !slices.Contains(promised, "optimize.Passes: func() []string") {
			t.Error("optimize.Passes is not among the promises")
		}
		wantKept(t, promised, api)
	})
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

// keysWritten lists the keys of the JSON files in the place, each under its file's name.
func keysWritten(p *place.Place) []string {
	var keys []string
	for _, file := range ctest.Must(filepath.Glob(filepath.Join(p.Dir, "*.json"))) {
		name := filepath.Base(file)
		var value any
		ctest.Must(0, json.Unmarshal([]byte(p.Read(name)), &value))
		keys = append(keys, keysOf(strings.TrimSuffix(name, ".json"), value)...)
	}
	return keys
}

func TestReleasedCommandsAndKeys(t *testing.T) {
	forEachRelease(t, func(t *testing.T, r release) {
		p := place.New(t, map[string]string{
			"program.c": r.read("program.c"), "broken.c": "int x = ;",
			"compile_commands.json": `[{"file": "program.c", "command": "cc -c program.c"}, {"file": "broken.c", "arguments": ["cc", "-c", "broken.c"]}]`,
		})
		for line := range strings.Lines(r.read("commands.txt")) {
			p.Want(0, []string{"sh", "-c", line})
		}
		wantKept(t, r.lines("keys.txt"), keysWritten(p))
	})
}

func skipUnlessRecordedTarget(t *testing.T) {
	if runtime.GOOS != "linux" || runtime.GOARCH != "amd64" {
		t.Skip("the record is of linux/amd64")
	}
}

func TestReleasedObjectAndArchive(t *testing.T) {
	skipUnlessRecordedTarget(t)
	p := place.New(t, map[string]string{"main.o.go": firstRelease.read("main.object"), "libstack.ago": firstRelease.read("libstack.ago")})
	p.Do("levcc run -pta-stats main.o -L. -lstack", "main.c:6 top 41 total 71\n", "closed world", "3 optimized")
	p.Do("levcc --package-name=stack --prefix-external=X -o new.go libstack.a")
	p.Do("levcc --package-name=stack --prefix-external=X -o stock.go -pta=none libstack.a")
	if differences := ctest.Must(goapi.Differences(p.Read("stock.go"), p.Read("new.go"))); len(differences) > 0 {
		t.Error(strings.Join(differences, "\n"))
	}
	if !strings.Contains(p.Read("new.go"), "Scales the item, and adds it.") {
		t.Error("the comment is lost")
	}
}

// Format 1 has no pragmas, so the header that the source packs into 7 bytes has 12.
func TestReleasedObjectsKeepTheirMeaning(t *testing.T) {
	skipUnlessRecordedTarget(t)
	p := place.New(t, map[string]string{"main.o.go": secondRelease.read("main.object"), "libledger.ago": secondRelease.read("libledger.ago")})
	const output = "debit 5 count 2 owner 9 posted 1099511627781\nentry 12 8\nheader 12 4\nticket 42 sum 3.75 scaled 120\n"
	p.Do("levcc run -pta-stats main.o -L. -lledger", output, "closed world", "5 optimized")
}

func TestReleasedDeclarations(t *testing.T) {
	skipUnlessRecordedTarget(t)
	p := place.New(t, map[string]string{"library.c": secondRelease.read("library.c"), "lib/caller_test.go": secondRelease.read("caller.go.txt")}).WithoutShortcuts().InModule()
	const prefixes = "--prefix-external=X --prefix-typename=T --prefix-tagged-struct=S --prefix-tagged-union=U --prefix-tagged-enum=N " +
		"--prefix-field=F --prefix-enumerator=E --prefix-macro=M"
	p.Do("levcc --package-name=lib " + prefixes + " -o lib/lib.go library.c")
	p.Do("go test -vet=off ./lib", "ok")
}
