package cfront

import (
	"io/fs"
	"sync"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/host/overlay"
)

// sources is the files of one program. Its units have most headers in common, and each of
// those is read and scanned once.
type sources struct {
	// whole and outlines are cc's scans. It keeps one text for each name.
	whole, outlines cc.SourceCache

	mutex sync.Mutex
	files map[sourceKey]*sourceFile
}

type sourceKey struct {
	from *overlay.Checked
	name string
}

type sourceFile struct {
	text     []byte
	err      error
	includes []string
	// outline is set once a unit with this header has passed checkNesting.
	outline []byte
}

func (s *sources) read(fsys fs.FS, name string) sourceFile {
	// Any other file system belongs to one unit.
	from, shared := fsys.(*overlay.Checked)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	file := s.files[sourceKey{from, name}]
	if file != nil {
		return *file
	}
	text, err := overlay.Read(fsys, name)
	if file = (&sourceFile{text: text, err: err, includes: includedNames(text)}); shared {
		if s.files == nil {
			s.files = map[sourceKey]*sourceFile{}
		}
		s.files[sourceKey{from, name}] = file
	}
	return *file
}

// passed notes the files of a unit whose nesting is within the limits.
func (s *sources) passed(w *includeWatch) {
	from, _ := w.below.(*overlay.Checked)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for name := range w.includes {
		if file := s.files[sourceKey{from, name}]; file != nil && file.outline == nil {
			file.outline = overlay.Outline(file.text)
		}
	}
}
