package object

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

func ar(dir string, args ...string) (string, error) {
	cmd := exec.Command("ar", args...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("ar: %w: %s", err, bytes.TrimSpace(out))
	}
	return string(out), nil
}

// Unpack extracts an archive into the new directory dir, with the host's ar as
// ccgo does, and returns the members in order.
func Unpack(archive, dir string) ([]string, error) {
	archive, err := filepath.Abs(archive)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	listing, err := ar(dir, "t", archive)
	if err != nil {
		return nil, err
	}
	var members []string
	for line := range strings.Lines(listing) {
		if member := filepath.Join(dir, filepath.Base(strings.TrimSpace(line))); !slices.Contains(members, member) {
			members = append(members, member)
		}
	}
	_, err = ar(dir, "x", archive)
	return members, err
}

// Pack writes a new archive of the members.
func Pack(archive string, members []string) error {
	_, err := ar("", append([]string{"qcS", archive}, members...)...)
	return err
}
