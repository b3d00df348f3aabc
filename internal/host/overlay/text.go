package overlay

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"unicode/utf16"
)

// ReadText is Read for the files that build tools write. Under Windows those may have
// a byte-order mark, or be UTF-16. The error starts with the file's name.
func ReadText(fsys fs.FS, name string) (string, error) {
	data, err := Read(fsys, name)
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, cmp.Or(errors.Unwrap(err), err))
	}
	for mark, order := range map[string]binary.ByteOrder{"\xff\xfe": binary.LittleEndian, "\xfe\xff": binary.BigEndian} {
		if bytes.HasPrefix(data, []byte(mark)) {
			units := make([]uint16, len(data)/2)
			for i := range units {
				units[i] = order.Uint16(data[2*i:])
			}
			data = []byte(string(utf16.Decode(units)))
		}
	}
	if bytes.Contains(data, []byte{0}) {
		return "", fmt.Errorf("%s:1: the file is UTF-32, or UTF-16 without a byte-order mark; convert it to UTF-8", name)
	}
	return strings.TrimPrefix(string(data), byteOrderMark), nil
}
