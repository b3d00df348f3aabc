package query

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

// Question is pass.Question, which describes the fields.
type Question struct {
	File        string
	Line        int
	Expressions []string
	Why         bool
}

// Validate refuses a question that is not safe to write into C.
func (q Question) Validate() error {
	if n := len(q.Expressions); n < 1 || n > 2 || q.Line < 1 {
		return errors.New("a query needs a position FILE:LINE and one or two expressions")
	}
	for _, e := range q.Expressions {
		depth := 0
		for _, c := range e {
			if c == '(' && depth >= 0 {
				depth++
			} else if c == ')' {
				depth--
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
			return nil, q.noPointer(q.Expressions[i])
		}
	}
	return pointers, nil
}

func (q Question) noPointer(expression string) error {
	return fmt.Errorf("%s:%d: %s is not a pointer", q.File, q.Line, expression)
}
