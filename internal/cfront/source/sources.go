package source

import (
	"io/fs"
	"sync"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/host/overlay"
)

// Sources is the files of one program. Its units have most headers in common, and each of
// those is read and scanned once.
type Sources struct {
	// scans is cc's. It keeps one text for each name.
	scans cc.SourceCache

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
}

func (s *Sources) read(fsys fs.FS, name string) sourceFile {
	// Any other file system belongs to one unit.
	from, shared := fsys.(*overlay.Checked)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	file := s.files[sourceKey{from, name}]
	if file != nil {
		return *file
	}
	text, err := overlay.Read(fsys, name)
	file = (&sourceFile{text: text, err: err, includes: includedNames(text)})
	if shared {
		if s.files == nil {
			s.files = map[sourceKey]*sourceFile{}
		}
		s.files[sourceKey{from, name}] = file
	}
	return *file
}
