package inputs

import (
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/kballard/go-shellquote"

	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/overlay"
)

// databaseEntry is one command of a compile_commands.json.
type databaseEntry struct {
	Directory string   `json:"directory"`
	File      string   `json:"file"`
	Command   string   `json:"command"`
	Arguments []string `json:"arguments"`
}

// AddDatabase adds the C files of the compilation database at path, a file or
// its directory. Files named on the command line select from it.
func (r *Reader) AddDatabase(all *Set, path string) error {
	if !strings.HasSuffix(path, ".json") {
		path = filepath.Join(path, "compile_commands.json")
	}
	data, err := overlay.Read(r.Sources.Below, path)
	if err != nil {
		return fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	var entries []databaseEntry
	text := strings.TrimPrefix(string(data), "\ufeff")
	if err := json.Unmarshal([]byte(text), &entries); err != nil {
		line := 1
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			line += strings.Count(text[:syntax.Offset], "\n")
		}
		return fmt.Errorf("%s:%d: not a compilation database: %w", path, line, err)
	}
	var wanted []string
	for _, u := range all.Units {
		wanted = append(wanted, absolute("", u.File))
	}
	all.Units = nil
	seen := map[string]bool{}
	for i, e := range entries {
		dir := absolute(filepath.Dir(path), e.Directory)
		file := absolute(dir, e.File)
		if !strings.HasSuffix(file, ".c") || seen[file] || len(wanted) > 0 && !slices.Contains(wanted, file) {
			continue
		}
		seen[file] = true
		flags, err := e.flags(r.Command, dir)
		if err != nil {
			return fmt.Errorf("%s: entry %d, for %s: %w", path, i+1, e.File, err)
		}
		all.Units = append(all.Units, &Unit{File: file, Flags: flags, FS: r.Sources})
	}
	for _, file := range wanted {
		if !seen[file] {
			return fmt.Errorf("%s: no entry for %s", path, file)
		}
	}
	return nil
}

func absolute(dir, path string) string {
	if !filepath.IsAbs(path) {
		path = filepath.Join(dir, path)
	}
	if abs, err := filepath.Abs(path); err == nil {
		return abs
	}
	return path
}

// flags returns the entry's preprocessor flags, followed by the command's own.
func (e databaseEntry) flags(command *ccgoargs.Command, dir string) (*ccgoargs.Command, error) {
	args := e.Arguments
	if len(args) == 0 {
		var err error
		if args, err = shellquote.Split(e.Command); err != nil || len(args) == 0 {
			return nil, errors.New("it has no usable command")
		}
	}
	parsed, err := ccgoargs.Parse(command.GOOS, command.GOARCH, args[1:])
	if err != nil {
		return nil, err
	}
	flags := &ccgoargs.Command{GOOS: command.GOOS, GOARCH: command.GOARCH}
	for _, o := range parsed.Options {
		switch o.Name {
		case "-I", "-iquote", "-isystem", "-idirafter", "-include":
			o.Value = absolute(dir, o.Value)
			fallthrough
		case "-D", "-U", "-std", "-ansi", "-pthread", "-nostdinc", "-ffreestanding":
			flags.Options = append(flags.Options, o)
		}
	}
	flags.Options = append(flags.Options, command.CompileFlags().Options...)
	return flags, nil
}
