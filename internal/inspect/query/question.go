package query

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/cfront"
	"github.com/levcc/levcc/internal/host/overlay"
	"github.com/levcc/levcc/internal/ir"
)

// Question is pass.Question, which describes the fields.
type Question struct {
	File        string
	Line        int
	Expressions []string
	Why         bool
}

const probeName = "__levcc_query"

// IsProbe reports whether name is the function that carries a question.
func IsProbe(name string) bool { return name == probeName }

// Validate refuses a question that is not safe to write into C.
func (q Question) Validate() error {
	if n := len(q.Expressions); n < 1 || n > 2 || q.Line < 1 {
		return errors.New("a query needs a position FILE:LINE and one or two expressions")
	}
	for _, e := range q.Expressions {
		depth := 0
		for _, c := range e {
			if depth >= 0 {
				depth += map[rune]int{'(': 1, ')': -1}[c]
			}
		}
		if depth != 0 || strings.TrimSpace(e) == "" || strings.ContainsAny(e, ";{}#=\\\r\n") ||
			slices.ContainsFunc([]string{"//", "/*", "++", "--"}, func(s string) bool { return strings.Contains(e, s) }) {
			return fmt.Errorf("%s:%d: %q is not a C expression without side effects", q.File, q.Line, e)
		}
	}
	return nil
}

// Matches reports whether the question is about the file.
func (q Question) Matches(file string) bool {
	wanted, err := os.Stat(q.File)
	if found, missing := os.Stat(file); err == nil && missing == nil {
		return os.SameFile(wanted, found)
	}
	return strings.HasSuffix("/"+filepath.ToSlash(filepath.Clean(file)), "/"+filepath.ToSlash(filepath.Clean(q.File)))
}

// PointersOf returns the expressions' values at the call of the probe.
func (q Question) PointersOf(call *ir.Value) ([]*ir.Value, error) {
	pointers := slices.Clone(call.Args[1:])
	for i, v := range pointers {
		for v.Kind != ir.Ptr && v.Op == ir.OpConvert {
			v = v.Args[0]
		}
		switch {
		case v.Kind == ir.Ptr:
			pointers[i] = v
		case v.Op == ir.OpLoad:
			pointers[i] = v.Args[0]
		default:
			return nil, fmt.Errorf("%s:%d: %s is not a pointer", q.File, q.Line, q.Expressions[i])
		}
	}
	return pointers, nil
}

// Probed returns the file that has the question's line, and versions of its text
// with a call that takes the expressions. The first that compiles is the right one.
func (q Question) Probed(units []cfront.Input, sources fs.FS) (file string, texts [][]byte, err error) {
	for _, in := range units {
		probes, err := cfront.Probes(in, q.Matches, q.Line)
		if err != nil && (probes != nil || q.Matches(in.File)) {
			return "", nil, err
		}
		if probes == nil {
			continue
		}
		source, err := overlay.Read(sources, probes[0].File)
		if err != nil {
			return "", nil, err
		}
		for _, probe := range probes {
			texts = append(texts, probe.Insert(source, probeName+"(("+strings.Join(q.Expressions, "), (")+"))"))
		}
		return probes[0].File, texts, nil
	}
	return "", nil, fmt.Errorf("%s:%d: no function of the program has this line", q.File, q.Line)
}
