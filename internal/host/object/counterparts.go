package object

// Under -exec, the real compiler's objects and shared libraries carry their counterparts for Go.
// So those follow wherever a build copies, renames or archives them. The file ends with
//
//	DATA LENGTH "\nlevcc counterparts 1\n"
//
// DATA is the gzip of an archive of objects, and LENGTH its size in eight bytes, the low one first.

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
)

const (
	trailerMark = "\nlevcc counterparts 1\n"
	lengthSize  = 8
)

// Needed names a counterpart that is no object, but the path of a shared library that this one needs.
const Needed = "needed"

// IsNewer reports whether both files exist, and the first was written later.
func IsNewer(file, other string) bool {
	info, err := os.Stat(file)
	otherInfo, otherErr := os.Stat(other)
	return err == nil && otherErr == nil && info.ModTime().After(otherInfo.ModTime())
}

// IsStale reports whether an object carries no counterpart, and was written after its twin.
func IsStale(file string) bool {
	if !IsNativeObject(file) || !IsNewer(file, Twin(file)) {
		return false
	}
	carried, _ := Counterparts(file, nil)
	return len(carried) == 0
}

// StaleWarning is the message for such an object.
func StaleWarning(file string) string {
	return file + ": warning: it has changed since " + Twin(file) + " was made, which the Go side takes for it; compile it again under -exec"
}

// IsNativeObject reports whether a file is named like an object of a real compiler.
func IsNativeObject(file string) bool {
	return slices.Contains([]string{".o", ".lo", ".obj"}, filepath.Ext(file))
}

// SharedName returns what -l would call a shared library, or "" if the file is not named like one.
func SharedName(file string) string {
	parts := regexp.MustCompile(`^(?:lib)?(.+?)(?:\.so(?:\.\d+)*|(?:\.\d+)*\.dylib|\.dll)$`).FindStringSubmatch(filepath.Base(file))
	if parts == nil {
		return ""
	}
	return parts[1]
}

// Twin returns ccgo's name for the counterpart of an object or an archive, or "".
func Twin(file string) string {
	switch {
	case IsNativeObject(file):
		return file + ".go"
	case filepath.Ext(file) == ".a":
		return file + "go"
	}
	return ""
}

// AddCounterparts appends objects to a file that the real compiler has just made.
func AddCounterparts(file string, objects []Member) error {
	var trailer bytes.Buffer
	compressor := gzip.NewWriter(&trailer)
	_, err := compressor.Write(formatArchive(objects))
	if err := errors.Join(err, compressor.Close()); err != nil {
		return err
	}
	out, err := os.OpenFile(file, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	_, err = out.Write(append(binary.LittleEndian.AppendUint64(trailer.Bytes(), uint64(trailer.Len())), trailerMark...))
	return errors.Join(err, out.Close())
}

// Counterparts returns the objects that a file of the real tools carries, or that its members do.
// For a member that carries none, it takes its twin from loose, if that has it.
func Counterparts(file string, loose []Member) ([]Member, error) {
	data, err := os.ReadFile(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, errors.Unwrap(err))
	}
	members := []Member{{filepath.Base(file), data}}
	if isArchive(data) {
		members, err = parseArchive(file, data)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", file, err)
		}
	}
	var all []Member
	for _, m := range members {
		carried, err := readTrailer(m.Data)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", file, damaged(err))
		}
		twin := slices.IndexFunc(loose, func(other Member) bool { return other.Name == Twin(filepath.Base(m.Name)) })
		if carried == nil && twin >= 0 {
			carried = loose[twin : twin+1]
		}
		all = append(all, carried...)
	}
	return all, nil
}

func readTrailer(data []byte) ([]Member, error) {
	// Some archivers count their padding as part of a member.
	rest, found := bytes.CutSuffix(bytes.TrimRight(data, "\n"), []byte(trailerMark[:len(trailerMark)-1]))
	if !found || len(rest) < lengthSize {
		return nil, nil
	}
	end := len(rest) - lengthSize
	length := binary.LittleEndian.Uint64(rest[end:])
	if length > uint64(end) {
		return nil, io.ErrUnexpectedEOF
	}
	decompressor, err := gzip.NewReader(bytes.NewReader(rest[end-int(length) : end]))
	if err != nil {
		return nil, err
	}
	archive, err := io.ReadAll(decompressor)
	if err != nil {
		return nil, err
	}
	return parseArchive("", archive)
}
