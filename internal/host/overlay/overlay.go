// Package overlay provides the file systems through which cc and ccgo read C.
// Both take host paths, absolute ones too, and not only fs.ValidPath names.
package overlay

import (
	"bytes"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"
)

// Memory serves files by their exact names, and passes other names to Below.
type Memory struct {
	Files map[string][]byte
	Below fs.FS
}

// Open implements fs.FS.
func (m Memory) Open(name string) (fs.File, error) {
	if data, ok := m.Files[filepath.FromSlash(name)]; ok {
		return NewFile(name, data), nil
	}
	if m.Below == nil {
		return nil, fs.ErrNotExist
	}
	return m.Below.Open(name)
}

// Read returns a file from fsys, which may be nil, or else from the disk.
func Read(fsys fs.FS, name string) ([]byte, error) {
	if fsys != nil {
		if f, err := fsys.Open(filepath.ToSlash(name)); err == nil {
			defer func() { _ = f.Close() }()
			return io.ReadAll(f)
		}
	}
	return os.ReadFile(name)
}

type file struct {
	*bytes.Reader
	name string
}

// NewFile returns an open file with the given contents.
func NewFile(name string, data []byte) fs.File { return file{bytes.NewReader(data), name} }

func (f file) Stat() (fs.FileInfo, error) { return fileInfo{f}, nil }
func (f file) Close() error               { return nil }

type fileInfo struct{ file }

func (i fileInfo) Name() string       { return filepath.Base(i.name) }
func (i fileInfo) Mode() fs.FileMode  { return 0o444 }
func (i fileInfo) ModTime() time.Time { return time.Time{} }
func (i fileInfo) IsDir() bool        { return false }
func (i fileInfo) Sys() any           { return nil }
