package object

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/levcc/levcc/internal/atomicfile"
)

// The format of ar: a magic line, then a header before each member. A thin archive
// holds the members' paths in place of their contents.
const (
	archiveMagic = "!<arch>\n"
	thinMagic    = "!<thin>\n"
	headerSize   = 60
)

// Member is a file in an archive.
type Member struct {
	Name string
	Data []byte
}

// Unpack writes members under the new directory dir, and returns their paths in
// order. Two may have one name, which ar itself would extract to one file.
func Unpack(members []Member, dir string) ([]string, error) {
	var paths []string
	for i, m := range members {
		path := filepath.Join(dir, strconv.Itoa(i), filepath.Base(m.Name))
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, m.Data, 0o600)); err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	return paths, nil
}

// ReadArchive returns the members of an archive, in order.
func ReadArchive(archive string) ([]Member, error) {
	data, err := os.ReadFile(archive)
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	return parseArchive(archive, data)
}

func isArchive(data []byte) bool {
	return bytes.HasPrefix(data, []byte(thinMagic)) || bytes.HasPrefix(data, []byte(archiveMagic))
}

func parseArchive(archive string, data []byte) ([]Member, error) {
	thin := bytes.HasPrefix(data, []byte(thinMagic))
	if !isArchive(data) {
		return nil, errors.New("not an archive")
	}
	damaged := errors.New("the archive is damaged")
	var members []Member
	var longNames string
	for data = data[len(archiveMagic):]; len(data) > 0; {
		if len(data) < headerSize {
			return nil, damaged
		}
		m := Member{Name: string(bytes.TrimSpace(data[:16]))}
		size, err := strconv.Atoi(string(bytes.TrimSpace(data[48:58])))
		special := m.Name == "/" || m.Name == "//" || m.Name == "/SYM64/"
		data = data[headerSize:]
		if thin && !special {
			size = 0
		}
		if err != nil || size < 0 || size > len(data) {
			return nil, damaged
		}
		m.Data, data = data[:size], data[min(size+size%2, len(data)):]
		if m.Name == "//" {
			longNames = string(m.Data)
		}
		if !special && !m.resolveName(longNames) {
			return nil, damaged
		}
		if special || strings.HasPrefix(m.Name, "__.SYMDEF") {
			continue
		}
		if thin {
			m.Data, err = readBeside(archive, m.Name)
			if err != nil {
				return nil, err
			}
		}
		members = append(members, m)
	}
	return members, nil
}

// resolveName finds a long name: GNU's ar keeps it in a table, and BSD's before the contents.
func (m *Member) resolveName(longNames string) bool {
	if number, ok := strings.CutPrefix(m.Name, "#1/"); ok {
		size, err := strconv.Atoi(number)
		if err != nil || size < 0 || size > len(m.Data) {
			return false
		}
		m.Name, m.Data = strings.TrimRight(string(m.Data[:size]), "\x00"), m.Data[size:]
	} else if number, ok := strings.CutPrefix(m.Name, "/"); ok {
		at, err := strconv.Atoi(strings.TrimRight(number, " /"))
		if err != nil || at < 0 || at > len(longNames) {
			return false
		}
		m.Name, _, _ = strings.Cut(longNames[at:], "\n")
	}
	m.Name = strings.TrimSuffix(m.Name, "/")
	return m.Name != ""
}

func readBeside(archive, name string) ([]byte, error) {
	if !filepath.IsAbs(name) {
		name = filepath.Join(filepath.Dir(archive), name)
	}
	return os.ReadFile(name)
}

// Pack writes an archive of the members for ccgo. It numbers them, since ccgo
// loses one of two members with the same name.
func Pack(archive string, members []string) error {
	var numbered []Member
	for i, path := range members {
		data, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		numbered = append(numbered, Member{strconv.Itoa(i) + ".o.go", data})
	}
	return WriteArchive(archive, numbered)
}

// WriteArchive replaces a file by an archive in GNU's format.
func WriteArchive(archive string, members []Member) error {
	return atomicfile.Write(archive, formatArchive(members), 0o644)
}

func formatArchive(members []Member) []byte {
	const longestName = 15
	var longNames, body []byte
	for _, m := range members {
		name := m.Name + "/"
		if len(m.Name) > longestName {
			name = "/" + strconv.Itoa(len(longNames))
			longNames = append(longNames, m.Name+"/\n"...)
		}
		body = appendMember(body, name, m.Data)
	}
	out := []byte(archiveMagic)
	if longNames != nil {
		out = appendMember(out, "//", longNames)
	}
	return append(out, body...)
}

func appendMember(out []byte, name string, data []byte) []byte {
	out = fmt.Appendf(out, "%-16s%-12d%-6d%-6d%-8o%-10d`\n", name, 0, 0, 0, 0o644, len(data))
	out = append(out, data...)
	return append(out, strings.Repeat("\n", len(data)%2)...)
}
