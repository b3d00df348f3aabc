package ccline

import (
	"bytes"
	"cmp"
	"fmt"
	"os/exec"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/host/ccgoargs"
)

func isMacro(o ccgoargs.Option) bool { return o.Name == "-D" || o.Name == "-U" }

func macroName(definition string) string {
	if end := strings.IndexAny(definition, "=( "); end >= 0 {
		return definition[:end]
	}
	return definition
}

// settleMacros leaves the last -D or -U of each name. ccgo applies every -U after every -D.
func (l *Line) settleMacros() {
	last := map[string]int{}
	for i, o := range l.Options {
		if isMacro(o) {
			last[macroName(o.Value)] = i
		}
	}
	var settled []ccgoargs.Option
	for i, o := range l.Options {
		if !isMacro(o) || last[macroName(o.Value)] == i {
			settled = append(settled, o)
		}
	}
	l.Options = settled
}

// readMacroFiles replaces -imacros, which ccgo lacks, by the -D and -U that it comes to.
func (r Reader) readMacroFiles(l *Line) error {
	command := &ccgoargs.Command{Options: l.Options}
	if !command.Has("-imacros") {
		return nil
	}
	without := command.Without("-imacros").Options
	before, err := r.macrosUnder(without)
	if err != nil {
		return err
	}
	after, err := r.macrosUnder(l.Options)
	if err != nil {
		return err
	}
	l.Options = without
	for _, definition := range before {
		if !slices.Contains(after, definition) {
			l.Options = append(l.Options, ccgoargs.Option{Name: "-U", Value: macroName(definition)})
		}
	}
	for _, definition := range after {
		if !slices.Contains(before, definition) {
			l.Options = append(l.Options, ccgoargs.Option{Name: "-D", Value: definition})
		}
	}
	return nil
}

// macrosUnder asks the compiler what is defined at the start of a file, as NAME=BODY.
func (r Reader) macrosUnder(options []ccgoargs.Option) ([]string, error) {
	args := []string{"-dM", "-E", "-w", "-D__CCGO__"}
	for _, o := range options {
		switch {
		case o.Name == "-std":
			args = append(args, "-std="+o.Value)
		case isMacro(o) || listed(searchFlags+" -O -imacros", o.Name):
			args = append(args, o.Name+o.Value)
		}
	}
	var complaints bytes.Buffer
	cmd := exec.Command(r.Compiler, append(args, "-")...)
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		first, _, _ := strings.Cut(complaints.String(), "\n")
		return nil, fmt.Errorf("-imacros: %s", cmp.Or(first, err.Error()))
	}
	var definitions []string
	for line := range strings.Lines(string(out)) {
		if definition, ok := strings.CutPrefix(strings.TrimSpace(line), "#define "); ok {
			heading, body, _ := strings.Cut(definition, " ")
			definitions = append(definitions, heading+"="+body)
		}
	}
	slices.Sort(definitions)
	return definitions, nil
}
