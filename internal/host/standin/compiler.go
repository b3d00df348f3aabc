package standin

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/ccline"
	"github.com/levcc/levcc/internal/host/object"
)

// Job is what a compiler's line asks of the Go side.
type Job struct {
	*ccline.Line
	// Command is the line in levcc's terms, with the Go file for its output.
	Command *ccgoargs.Command
	// Sources lists the C files of the line, and Texts holds those that are not on the disk under that name.
	Sources []Source
	Texts   map[string][]byte
	// Others lists the sources in other languages.
	Others []string
	// Input is the standard input, if the line reads it.
	Input []byte
	// IsProbe is set if a build system only asks whether something works.
	IsProbe bool
}

// Source is a C file, by the name that levcc reads and by that on the line.
type Source struct{ File, Given string }

const standardInput = "-"

// NewJob reads the standard input if the line names it.
func NewJob(line *ccline.Line, stdin io.Reader) (*Job, error) {
	j := &Job{Line: line, Command: &ccgoargs.Command{}, Texts: map[string][]byte{}, IsProbe: isProbe(line)}
	for _, o := range line.Options {
		switch {
		case o.Name == "-o" && j.IsProbe:
			continue
		case o.Name == "-o":
			o.Value += ".go"
		case o.Name != "":
		case j.isC(o.Value):
			file, err := j.addSource(o.Value, stdin)
			if err != nil {
				return nil, err
			}
			o.Value = file
		case j.isOtherLanguage(o.Value):
			j.Others = append(j.Others, o.Value)
			continue
		}
		j.Command.Options = append(j.Command.Options, o)
	}
	return j, nil
}

// isProbe knows those of Autoconf, CMake and Meson, and any line whose output is thrown away.
func isProbe(line *ccline.Line) bool {
	dir, _ := os.Getwd()
	command := &ccgoargs.Command{Options: line.Options}
	probe := regexp.MustCompile(`(^|/)(conftest\d*(\.\w+)*$|(CMakeTmp|CMakeScratch|CompilerIdC|meson-private)(/|$))|^/dev/null$`)
	return slices.ContainsFunc(append(command.Inputs(), command.Last("-o"), dir), func(path string) bool {
		return probe.MatchString(filepath.ToSlash(path))
	})
}

func (j *Job) isC(file string) bool {
	language := j.Languages[file]
	isPreprocessed := filepath.Ext(file) == ".i" || file == standardInput && j.Preprocesses
	return language == "c" || language == "cpp-output" || language == "" && (ccgoargs.IsC(file) || isPreprocessed)
}

func (j *Job) isOtherLanguage(file string) bool {
	extensions := strings.Fields(".s .S .sx .cc .cp .cpp .cxx .c++ .C .ii .m .mm .f .F .f90")
	return j.Languages[file] != "" || file == standardInput || slices.Contains(extensions, filepath.Ext(file))
}

// addSource returns a name that ends in .c, as levcc needs.
func (j *Job) addSource(given string, stdin io.Reader) (file string, err error) {
	file = given
	switch {
	case given == standardInput:
		file = "stdin.c"
		j.Input, err = io.ReadAll(stdin)
		j.Texts[file] = j.Input
	case !ccgoargs.IsC(given):
		file = given + ".c"
		j.Texts[file] = fmt.Appendf(nil, "#include \"%s\"\n", filepath.Base(given))
	}
	j.Sources = append(j.Sources, Source{file, given})
	return file, err
}

// Output returns the file that the real compiler makes of a source, or of the whole line.
func (j *Job) Output(source string) string {
	line := &ccgoargs.Command{Options: j.Options}
	if !line.Has("-c") {
		return cmp.Or(line.Last("-o"), "a.out")
	}
	base := filepath.Base(source)
	return cmp.Or(line.Last("-o"), strings.TrimSuffix(base, filepath.Ext(base))+".o")
}

// NeedsBoth reports whether the line fails if only the real compiler does. Otherwise the build goes on, as under ccgo.
func (j *Job) NeedsBoth() bool { return j.IsProbe || j.WarningsAreErrors || j.Input != nil }

// RunAlone runs a line that has nothing for Go. An object that it assembles loses the twin of an earlier one.
func (j *Job) RunAlone(call Call) error {
	err := call.Run()
	for _, source := range j.Others {
		if err == nil && !j.NoObject && hasTwin(j.Output(source)) {
			err = os.Remove(object.Twin(j.Output(source)))
		}
	}
	return err
}
