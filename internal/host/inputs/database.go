package inputs

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/kballard/go-shellquote"

	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/ccline"
	"github.com/levcc/levcc/internal/host/overlay"
)

// databaseEntry is one command of a compile_commands.json.
type databaseEntry struct {
	Directory string   `json:"directory"`
	File      string   `json:"file"`
	Command   string   `json:"command"`
	Arguments []string `json:"arguments"`
}

// AddDatabase adds the C files of the compilation database at path, a file or its
// directory. Files named on the command line select from it. skip is told of each
// entry that is part of the program and cannot be read.
func (r *Reader) AddDatabase(all *Set, path string, skip func(file string, err error)) error {
	if !strings.HasSuffix(path, ".json") {
		path = filepath.Join(path, "compile_commands.json")
	}
	entries, err := readDatabase(r.Sources.Below, path)
	if err != nil {
		return err
	}
	// A missing tool is no fault of the entries.
	if _, err := r.Command.NewParser(); err != nil {
		return err
	}
	var wanted []string
	for _, u := range all.Units {
		wanted = append(wanted, absolute("", u.File))
	}
	all.Units = nil
	listed, read := map[string]bool{}, map[string]*ccgoargs.Command{}
	for i, e := range entries {
		if e.File == "" {
			return fmt.Errorf(`%s: entry %d has no "file"`, path, i+1)
		}
		dir := absolute(filepath.Dir(path), e.Directory)
		file := absolute(dir, e.File)
		// Tools list headers for the sake of editors.
		if filepath.Ext(file) == ".h" || len(wanted) > 0 && !slices.Contains(wanted, file) {
			continue
		}
		listed[file] = true
		switch flags, err := r.flagsOf(e, dir, file); {
		case err != nil:
			skip(file, fmt.Errorf("%s: entry %d, for %s: %w", path, i+1, e.File, err))
		case read[file] == nil:
			read[file], all.Units = flags, append(all.Units, &Unit{File: file, Flags: flags, FS: r.Sources})
		case !slices.Equal(read[file].Options, flags.Options):
			skip(file, fmt.Errorf("%s: entry %d lists %s again, with other flags; only the first is read", path, i+1, e.File))
		}
	}
	for _, file := range wanted {
		if !listed[file] {
			return fmt.Errorf("%s: no entry for %s", path, file)
		}
	}
	return nil
}

func readDatabase(fsys fs.FS, path string) ([]databaseEntry, error) {
	text, err := overlay.ReadText(fsys, path)
	if err != nil {
		return nil, err
	}
	lineAt := func(offset int64) int { return 1 + strings.Count(text[:min(offset, int64(len(text)))], "\n") }
	for at, c := range text {
		// The decoder would change such a byte in a macro or a path without a word.
		if c == utf8.RuneError && !strings.HasPrefix(text[at:], string(utf8.RuneError)) {
			return nil, fmt.Errorf("%s:%d: the file is not UTF-8; convert it, for example with iconv", path, lineAt(int64(at)))
		}
	}
	var entries []databaseEntry
	err = json.Unmarshal([]byte(text), &entries)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fmt.Errorf("%s:%d: not a compilation database: %w", path, lineAt(syntax.Offset), err)
	} else if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return nil, fmt.Errorf("%s:%d: not a compilation database: unexpected %s", path, lineAt(mismatch.Offset), mismatch.Value)
	}
	return entries, err
}

func absolute(dir, path string) string {
	path = ccline.Reader{Dir: dir}.Path(path)
	if abs, err := filepath.Abs(path); err == nil {
		return abs
	}
	return path
}

// flagsOf returns the entry's flags that bear on reading C, followed by the command's own.
func (r *Reader) flagsOf(e databaseEntry, dir, file string) (*ccgoargs.Command, error) {
	args := e.Arguments
	if len(args) == 0 {
		var err error
		args, err = shellquote.Split(e.Command)
		if err != nil || len(args) == 0 {
			return nil, errors.New("it has no usable command")
		}
	}
	line, err := ccline.Reader{Dir: dir, FS: r.Sources.Below, Compiler: r.Command.Compiler()}.Read(args[1:])
	if err != nil {
		return nil, err
	}
	if err := checkLanguage(args, line, dir, file); err != nil {
		return nil, err
	}
	for _, flag := range line.Refused {
		r.Warn(file + ": warning: " + ccline.Refusal(flag))
	}
	flags := r.Command.With(line.Options)
	// A database is data, so it does not pick the program that levcc runs, or the target.
	flags = flags.CompileFlags().Without("-nostdlib", "--cpp", "--libc", "--goos", "--goarch")
	flags.Options = append(flags.Options, r.Command.CompileFlags().Options...)
	return flags, nil
}

// checkLanguage refuses a file that the line does not compile as gcc's C.
func checkLanguage(args []string, line *ccline.Line, dir, file string) error {
	isC := filepath.Ext(file) == ".c"
	// The compiler may follow a launcher, such as ccache.
	for _, tool := range args[:min(2, len(args))] {
		switch name := strings.TrimSuffix(strings.ToLower(filepath.Base(strings.ReplaceAll(tool, `\`, "/"))), ".exe"); {
		case strings.HasPrefix(tool, "-"):
		case name == "cl" || name == "clang-cl":
			return errors.New("its flags are Microsoft's")
		case strings.Contains(name, "++"):
			isC = false
		}
	}
	for input, language := range line.Languages {
		if absolute(dir, input) == file {
			isC = language == "c"
		}
	}
	if !isC {
		return errors.New("it is not C")
	}
	return nil
}
