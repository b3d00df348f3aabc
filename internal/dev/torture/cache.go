package main

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/levcc/levcc/internal/atomicfile"
)

// cache keeps stock ccgo's verdicts in the user's cache directory.
type cache struct {
	file     string
	verdicts verdicts
}

// openCache names the file after all that a verdict depends on. The suite's
// directory has the corpus's version in it.
func openCache(suiteDir string) (*cache, error) {
	root, err := os.UserCacheDir()
	if err != nil {
		return nil, err
	}
	key := []string{suiteDir, runtime.Version(), runtime.GOOS, runtime.GOARCH}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, dep := range info.Deps {
			if strings.HasPrefix(dep.Path, "modernc.org/cc") {
				key = append(key, dep.Path, dep.Version)
			}
		}
	}
	sum := sha256.Sum256([]byte(strings.Join(key, "\n")))
	c := &cache{filepath.Join(root, "levcc", fmt.Sprintf("torture-%x.json", sum[:8])), verdicts{}}
	data, err := os.ReadFile(c.file)
	if errors.Is(err, fs.ErrNotExist) {
		return c, os.MkdirAll(filepath.Dir(c.file), 0o755)
	}
	if err == nil {
		err = json.Unmarshal(data, &c.verdicts)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", c.file, err)
	}
	return c, nil
}

func (c *cache) has(name string) bool {
	_, ok := c.verdicts[name]
	return ok
}

func (c *cache) add(learned verdicts) error {
	if len(learned) == 0 {
		return nil
	}
	maps.Copy(c.verdicts, learned)
	data, err := json.MarshalIndent(c.verdicts, "", "\t")
	if err != nil {
		return err
	}
	return atomicfile.Write(c.file, data, 0o644)
}
