package source

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/host/overlay"
)

// maxIncludeDepth is gcc's limit.
const maxIncludeDepth = 200

const (
	enterMark = "#pragma levcc_enter\n#line 1\n"
	leaveMark = "\n\n#pragma levcc_leave\n"
)

// includeWatch ends the recursion of headers that include each other without
// guards, which cc follows forever. cc reads each file once, so the file that closes
// a cycle gets pragmas that tell when it is entered and left.
type includeWatch struct {
	sources *Sources
	below   fs.FS
	// includes holds the names that each file read so far may include.
	includes map[string][]string
	// files holds those files by their base names, and all of them under ".".
	files   map[string][]string
	marked  map[string]bool
	entered []string
	err     error
}

// watchIncludes makes config read through a new watch.
func (s *Sources) watchIncludes(config *cc.Config) *includeWatch {
	config.SourceCache = &s.scans
	config.FSOnly = true
	w := &includeWatch{sources: s, below: config.FS, includes: map[string][]string{}, files: map[string][]string{}, marked: map[string]bool{}}
	others := config.PragmaHandler
	config.FS = w
	config.PragmaHandler = func(tokens []cc.Token) error {
		if len(tokens) == 0 {
			return nil
		}
		file, last := tokens[0].Position().Filename, len(w.entered)-1
		switch tokens[0].SrcStr() {
		case "levcc_enter":
			return w.enter(file)
		case "levcc_leave":
			w.entered = w.entered[:max(last, 0)]
			return nil
		}
		err := others(tokens)
		if errors.Is(err, cc.SkipSource) && last >= 0 && w.entered[last] == file {
			w.entered = w.entered[:last]
		}
		return err
	}
	return w
}

func (w *includeWatch) enter(file string) error {
	if len(w.entered) == maxIncludeDepth && w.err == nil {
		w.err = fmt.Errorf("%s:1: #include nests deeper than the limit of %d; does this file lack an include guard?", file, maxIncludeDepth)
	}
	if w.err != nil {
		return cc.SkipSource
	}
	w.entered = append(w.entered, file)
	return nil
}

// Open implements fs.FS.
func (w *includeWatch) Open(name string) (fs.File, error) {
	file := w.sources.read(w.below, name)
	if file.err != nil {
		return nil, file.err
	}
	text := file.text
	for _, base := range []string{path.Base(name), "."} {
		w.files[base] = append(w.files[base], name)
	}
	w.includes[name] = file.includes
	if w.reaches(name, name, map[string]bool{}) {
		text = slices.Concat([]byte(enterMark), text, []byte(leaveMark))
		w.marked[name] = true
	}
	return overlay.NewFile(name, text), nil
}

// reaches reports whether from may include target by way of unmarked files.
func (w *includeWatch) reaches(from, target string, seen map[string]bool) bool {
	for _, name := range w.includes[from] {
		for _, file := range w.files[path.Base(name)] {
			if seen[file] || w.marked[file] || !mayName(name, file) {
				continue
			}
			seen[file] = true
			if file == target || w.reaches(file, target, seen) {
				return true
			}
		}
	}
	return false
}

func mayName(name, file string) bool {
	dir, ok := strings.CutSuffix(file, name)
	return ok && (name == "" || dir == "" || strings.HasSuffix(dir, "/"))
}

// includedNames returns how the files that text includes end. A name that a macro
// supplies is "", which fits any file.
func includedNames(text []byte) (names []string) {
	for line := range bytes.Lines(text) {
		directive, ok := bytes.CutPrefix(bytes.TrimLeft(line, " \t"), []byte("#"))
		if !ok || !bytes.HasPrefix(bytes.TrimLeft(directive, " \t"), []byte("include")) {
			continue
		}
		name := ""
		if parts := strings.FieldsFunc(string(directive), func(c rune) bool { return strings.ContainsRune(`"<>`, c) }); len(parts) > 1 {
			name = strings.TrimPrefix(path.Clean("/"+parts[1]), "/")
		}
		names = append(names, name)
	}
	return names
}

// sourceOffset turns an offset in what cc read into one in the file.
func (w *includeWatch) sourceOffset(file string, offset int) int {
	if w.marked[file] {
		return offset - len(enterMark)
	}
	return offset
}
