package differ

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/levcc/levcc/internal/dev/randprog"
	"github.com/levcc/levcc/internal/dev/randprog/language"
)

// Program is the files and flags of one C program.
type Program struct {
	Name string
	// Args are for gcc too, and Flags only for levcc.
	Args, Flags []string
	// MayNotEnd has the program dropped unless gcc's build ends at once.
	MayNotEnd bool
}

// with adds ccgo's flags, of which gcc gets those for the preprocessor and the dialect.
func (p Program) with(flags []string) Program {
	common := regexp.MustCompile(`^-([DUI].|std=)`)
	for _, flag := range flags {
		if common.MatchString(flag) {
			p.Args = append(p.Args, flag)
		} else {
			p.Flags = append(p.Flags, flag)
		}
	}
	return p
}

func (p Program) startsThreads() bool {
	return slices.ContainsFunc(p.Args, func(arg string) bool {
		text, _ := os.ReadFile(arg)
		return bytes.Contains(text, []byte("pthread_create"))
	})
}

// Find returns the programs at the paths. In a directory, each C file is one, and
// so are the C files of each subdirectory together.
func Find(paths, flags []string) ([]Program, error) {
	var programs []Program
	for _, path := range paths {
		if strings.HasSuffix(path, ".c") {
			programs = append(programs, Program{Name: path, Args: []string{path}, Flags: assumptionsOf(path)}.with(flags))
			continue
		}
		entries, err := os.ReadDir(path)
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			name := filepath.Join(path, entry.Name())
			files, _ := filepath.Glob(filepath.Join(name, "*.c"))
			if strings.HasSuffix(name, ".c") {
				files = []string{name}
			}
			if len(files) > 0 {
				programs = append(programs, Program{Name: name, Args: files, Flags: assumptionsOf(files[0])}.with(flags))
			}
		}
	}
	return programs, nil
}

// assumptionsOf returns the -pta-assume flags in a first line "// flags: ...". The compiler reports a file that cannot be read.
func assumptionsOf(file string) []string {
	text, _ := os.ReadFile(file)
	return regexp.MustCompile(`-pta-assume=\S+`).FindAllString(regexp.MustCompile(`^// flags: .*`).FindString(string(text)), -1)
}

// ErrNoCsmith reports that Csmith or its headers are missing.
var ErrNoCsmith = errors.New("no Csmith: install Debian's csmith and libcsmith-dev, or set CSMITH_PATH to its headers")

// csmithFlags keep programs small enough to run thousands.
const csmithFlags = "--packed-struct --bitfields --max-block-depth 3 --max-array-len-per-dim 4 --concise"

// Csmith writes count programs into dir.
func Csmith(dir string, seed uint64, count int) ([]Program, error) {
	if count == 0 {
		return nil, nil
	}
	headers := os.Getenv("CSMITH_PATH")
	if headers == "" {
		headers = "/usr/include/csmith"
	}
	_, missing := exec.LookPath("csmith")
	if _, err := os.Stat(filepath.Join(headers, "csmith.h")); err != nil || missing != nil {
		return nil, ErrNoCsmith
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, err
	}
	// Each Csmith would write this file if it were missing, while another reads it.
	platform := fmt.Appendf(nil, "integer size = 4\npointer size = %d\n", strconv.IntSize/8)
	if err := os.WriteFile(filepath.Join(dir, "platform.info"), platform, 0o644); err != nil {
		return nil, err
	}
	programs := make([]Program, count)
	return programs, inParallel(count, func(i int) error {
		n := strconv.FormatUint(seed+uint64(i), 10)
		file := filepath.Join(dir, "csmith"+n+".c")
		programs[i] = Program{Name: "csmith" + n, Args: []string{"-I" + headers, "-DSAFE_MATH_H", file}, MayNotEnd: true}
		cmd := exec.Command("csmith", append(strings.Fields(csmithFlags), "--seed", n, "-o", filepath.Base(file))...)
		cmd.Dir = dir
		if out, err := cmd.CombinedOutput(); err != nil {
			return fmt.Errorf("csmith: %w: %s", err, out)
		}
		return addUsedMath(file, filepath.Join(headers, "safe_math.h"))
	})
}

// addUsedMath gives a program the functions of safe_math.h that it calls. The
// others would take most of the time to compile.
func addUsedMath(file, header string) error {
	program, programErr := os.ReadFile(file)
	math, err := os.ReadFile(header)
	err = errors.Join(err, programErr)
	if err != nil {
		return err
	}
	math = regexp.MustCompile(`(?s)\nSTATIC \w+\s+FUNC_NAME\(.*?\n}`).ReplaceAllFunc(math, func(function []byte) []byte {
		_, name, _ := bytes.Cut(function, []byte("("))
		name, _, _ = bytes.Cut(name, []byte(")"))
		if bytes.Contains(program, name) {
			return function
		}
		return nil
	})
	include := []byte("#include \"csmith.h\"\n")
	return os.WriteFile(file, bytes.Replace(program, include, slices.Concat(include, []byte("#undef SAFE_MATH_H\n#define FUNC_NAME(x) (safe_##x)\n"), math), 1), 0o644)
}

// Generate writes count programs of package randprog into directories in dir.
func Generate(dir string, seed uint64, count int, choice randprog.Choice) ([]Program, error) {
	var programs []Program
	for n := seed; n < seed+uint64(count); n++ {
		name := fmt.Sprint("random", n)
		files, err := choice.Write(filepath.Join(dir, name), n)
		if err != nil {
			return nil, err
		}
		programs = append(programs, Program{Name: name, Args: files})
	}
	return programs, nil
}

// GenerateLanguage writes the program of package language for a kind and a seed into dir.
func GenerateLanguage(dir string, kind language.Kind, seed uint64) (Program, error) {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return Program{}, err
	}
	generated := language.Generate(kind, seed)
	name := fmt.Sprint(kind, seed)
	file := filepath.Join(dir, name+".c")
	err := os.WriteFile(file, []byte(generated.Source), 0o644)
	return Program{Name: name, Args: []string{file}, Flags: generated.Flags}, err
}
