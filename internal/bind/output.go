package bind

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/atomicfile"
)

//go:embed call/*.go
var callSources embed.FS

const (
	generatedMark = "// Code generated "
	heading       = generatedMark + "by levcc bind. DO NOT EDIT.\n\n"
)

func isOurs(text []byte) bool { return bytes.HasPrefix(text, []byte(heading)) }

// Write makes the package. It changes no file unless it has the text of all, and none that a person has written.
func (r *Request) Write(library Library) error {
	bindings, err := generate(r, library)
	if err != nil {
		return err
	}
	files := map[string][]byte{
		filepath.Join(r.dir, r.forTarget("bind")):                 bindings,
		filepath.Join(r.dir, translationFolder, r.forTarget("c")): library.Translation,
	}
	entries, _ := callSources.ReadDir("call")
	for _, entry := range entries {
		text, _ := callSources.ReadFile("call/" + entry.Name())
		if !strings.HasSuffix(entry.Name(), "_test.go") {
			files[filepath.Join(r.dir, callFolder, entry.Name())] = append([]byte(heading), text...)
		}
	}
	r.warnOfSources(library.Warn)
	names := slices.Sorted(maps.Keys(files))
	for _, name := range names {
		if err := checkReplaceable(name); err != nil {
			return err
		}
	}
	for _, name := range names {
		if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
			return err
		}
	}
	for _, name := range names {
		if err := atomicfile.Write(name, files[name], 0o644); err != nil {
			return err
		}
	}
	return nil
}

func checkReplaceable(name string) error {
	text, err := os.ReadFile(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err == nil && !bytes.HasPrefix(text, []byte(generatedMark)) {
		return fmt.Errorf("%s:1: this file is not generated, and levcc bind would overwrite it", name)
	}
	return err
}

func (r *Request) warnOfSources(warn func(message string)) {
	entries, _ := os.ReadDir(r.dir)
	i := slices.IndexFunc(entries, func(entry fs.DirEntry) bool { return filepath.Ext(entry.Name()) == ".c" })
	if i >= 0 {
		warn(filepath.Join(r.dir, entries[i].Name()) + ":1: warning: Go refuses a C file in a package without cgo; move it to a folder of its own")
	}
}
