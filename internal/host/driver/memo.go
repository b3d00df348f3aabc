package driver

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/levcc/levcc/internal/atomicfile"
)

// MemoVariable may name a directory in which to remember what ccgo makes of stubs. Stubs are
// the same under every -pta mode, so a runner that compares modes saves half its time. The
// directory must not outlive a change of levcc, libc, the C compiler or the working directory.
const MemoVariable = "LEVCC_CCGO_MEMO"

// memoEntry is the result of a run that succeeded.
type memoEntry struct{ Output, Warnings []byte }

// runOrRecall is Run for a command that reads only the inputs, and writes the file output.
func (d *Driver) runOrRecall(stderr io.Writer, args []string, fsys fs.FS, inputs [][]byte, output string) error {
	dir := os.Getenv(MemoVariable)
	if dir == "" {
		return d.Run(stderr, args, fsys)
	}
	file := filepath.Join(dir, d.memoKey(args, inputs))
	if entry, err := readMemo(file); err == nil {
		_, _ = stderr.Write(entry.Warnings)
		return os.WriteFile(output, entry.Output, 0o600)
	}
	var warnings bytes.Buffer
	if err := d.Run(io.MultiWriter(stderr, &warnings), args, fsys); err != nil {
		return err
	}
	made, err := os.ReadFile(output)
	if err != nil {
		return err
	}
	return writeMemo(file, memoEntry{Output: made, Warnings: warnings.Bytes()})
}

func (d *Driver) memoKey(args []string, inputs [][]byte) string {
	hash := sha256.New()
	command := strings.ReplaceAll(strings.Join(args, "\x00"), d.Temp, "")
	_, _ = fmt.Fprintf(hash, "%s/%s %q", d.GOOS, d.GOARCH, command)
	for _, input := range inputs {
		_, _ = fmt.Fprintf(hash, " %d %s", len(input), input)
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}

func readMemo(file string) (memoEntry, error) {
	var entry memoEntry
	data, err := os.ReadFile(file)
	if err == nil {
		err = json.Unmarshal(data, &entry)
	}
	return entry, err
}

func writeMemo(file string, entry memoEntry) error {
	data, err := json.Marshal(entry)
	if err != nil {
		return err
	}
	return atomicfile.Write(file, data, 0o600)
}
