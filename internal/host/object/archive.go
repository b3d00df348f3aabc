package object

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// The format of ar: a magic line, then a header before each member. A thin archive
// holds the members' paths in place of their contents.
const (
	archiveMagic = "!<arch>\n"
	thinMagic    = "!<thin>\n"
	headerSize   = 60
)

// Unpack extracts an archive under the new directory dir, and returns the members in
// order. Two may have one name, which ar itself would extract to one file.
func Unpack(archive, dir string) ([]string, error) {
	members, err := readArchive(archive)
	if err != nil {
		return nil, err
	}
	var paths []string
	for i, m := range members {
		path := filepath.Join(dir, strconv.Itoa(i), filepath.Base(m.name))
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, m.data, 0o600)); err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	return paths, nil
}

type member struct {
	name string
	data []byte
}

func readArchive(archive string) ([]member, error) {
	data, err := os.ReadFile(archive)
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	thin := bytes.HasPrefix(data, []byte(thinMagic))
	if !thin && !bytes.HasPrefix(data, []byte(archiveMagic)) {
		return nil, errors.New("not an archive")
	}
	damaged := errors.New("the archive is damaged")
	var members []member
	var longNames string
	for data = data[len(archiveMagic):]; len(data) > 0; {
		if len(data) < headerSize {
			return nil, damaged
		}
		m := member{name: string(bytes.TrimSpace(data[:16]))}
		size, err := strconv.Atoi(string(bytes.TrimSpace(data[48:58])))
		special := m.name == "/" || m.name == "//" || m.name == "/SYM64/"
		data = data[headerSize:]
		if thin && !special {
			size = 0
		}
		if err != nil || size < 0 || size > len(data) {
			return nil, damaged
		}
		m.data, data = data[:size], data[min(size+size%2, len(data)):]
		if m.name == "//" {
			longNames = string(m.data)
		}
		if !special && !m.resolveName(longNames) {
			return nil, damaged
		}
		if special || strings.HasPrefix(m.name, "__.SYMDEF") {
			continue
		}
		if thin {
			m.data, err = readBeside(archive, m.name)
			if err != nil {
				return nil, err
			}
		}
		members = append(members, m)
	}
	return members, nil
}

// resolveName finds a long name: GNU's ar keeps it in a table, and BSD's before the contents.
func (m *member) resolveName(longNames string) bool {
	if number, ok := strings.CutPrefix(m.name, "#1/"); ok {
		size, err := strconv.Atoi(number)
		if err != nil || size < 0 || size > len(m.data) {
			return false
		}
		m.name, m.data = strings.TrimRight(string(m.data[:size]), "\x00"), m.data[size:]
	} else if number, ok := strings.CutPrefix(m.name, "/"); ok {
		at, err := strconv.Atoi(strings.TrimRight(number, " /"))
		if err != nil || at < 0 || at > len(longNames) {
			return false
		}
		m.name, _, _ = strings.Cut(longNames[at:], "\n")
	}
	m.name = strings.TrimSuffix(m.name, "/")
	return m.name != ""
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
	out := bytes.NewBufferString(archiveMagic)
	for i, path := range members {
		data, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "%-16s%-12d%-6d%-6d%-8o%-10d`\n", strconv.Itoa(i)+".o.go/", 0, 0, 0, 0o644, len(data))
		out.Write(data)
		out.WriteString(strings.Repeat("\n", len(data)%2))
	}
	return os.WriteFile(archive, out.Bytes(), 0o600)
}
