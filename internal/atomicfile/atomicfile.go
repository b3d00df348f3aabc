// Package atomicfile replaces files without ever leaving half of one.
package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Write makes data the contents of the named file, or leaves it as it was. An
// existing file keeps its permissions unless perm has an execute bit.
func Write(name string, data []byte, perm fs.FileMode) error {
	if target, err := filepath.EvalSymlinks(name); err == nil {
		name = target
	}
	if info, err := os.Stat(name); err == nil && !info.Mode().IsRegular() {
		// A device or a pipe must not be replaced.
		return os.WriteFile(name, data, perm)
	} else if err == nil && perm&0o111 == 0 {
		perm = info.Mode().Perm()
	}
	temp, err := os.CreateTemp(filepath.Dir(name), ".levcc-*")
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", name, errors.Unwrap(err))
	}
	_, err = temp.Write(data)
	err = errors.Join(err, temp.Chmod(perm), temp.Close())
	if err == nil {
		err = os.Rename(temp.Name(), name)
	}
	if err != nil {
		return errors.Join(fmt.Errorf("cannot write %s: %w", name, err), os.Remove(temp.Name()))
	}
	return nil
}
