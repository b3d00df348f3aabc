// Package cache keeps directories that outlive a command, in the user's cache.
package cache

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
)

// Root returns the directory that holds them all. LEVCC_CACHE overrides where.
func Root() (string, error) {
	root := os.Getenv("LEVCC_CACHE")
	if root == "" {
		user, err := os.UserCacheDir()
		if err != nil {
			return "", fmt.Errorf("no cache directory: %w; set LEVCC_CACHE", err)
		}
		root = filepath.Join(user, "levcc")
	}
	return filepath.Abs(root)
}

// Dir returns the directory of that name. On first use fill writes its files, in a new
// directory that is then renamed, since others may be doing the same.
func Dir(name string, fill func(dir string) error) (string, error) {
	root, err := Root()
	if err != nil {
		return "", err
	}
	final := filepath.Join(root, name)
	if isFilled(final) {
		return final, nil
	}
	if err := os.MkdirAll(root, 0o755); err != nil {
		return "", fmt.Errorf("%w; set LEVCC_CACHE to a directory that levcc can write", err)
	}
	dir, err := os.MkdirTemp(root, "new-")
	if err != nil {
		return "", fmt.Errorf("%w; set LEVCC_CACHE to a directory that levcc can write", err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if err := errors.Join(os.Chmod(dir, 0o755), fill(dir)); err != nil {
		return "", err
	}
	// A cleaner of caches may have left the directory, empty.
	_ = os.Remove(final)
	err = os.Rename(dir, final)
	if err != nil && !isFilled(final) {
		return "", err
	}
	return final, nil
}

func isFilled(dir string) bool {
	entries, _ := os.ReadDir(dir)
	return len(entries) > 0
}

// Name returns a name for a directory of some kind, which differs if any part does.
func Name(kind string, parts ...string) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%q", parts))
	return fmt.Sprintf("%s-%x", kind, sum[:8])
}

// Files returns a directory that holds the texts, by their paths within it.
func Files(kind string, texts map[string]string, perm os.FileMode) (string, error) {
	var parts []string
	for _, path := range slices.Sorted(maps.Keys(texts)) {
		parts = append(parts, path, texts[path])
	}
	return Dir(Name(kind, parts...), func(dir string) error {
		for path, text := range texts {
			file := filepath.Join(dir, path)
			if err := os.MkdirAll(filepath.Dir(file), 0o755); err != nil {
				return err
			}
			if err := os.WriteFile(file, []byte(text), perm); err != nil {
				return err
			}
		}
		return nil
	})
}
