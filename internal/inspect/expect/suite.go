package expect

// This file gathers the expectations of a program.

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/cfront"
	"github.com/levcc/levcc/internal/host/overlay"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize"
)

// Suite is the expectations of one program.
type Suite struct {
	// Flags is the first line of FlagsFile, a C file with expectations.
	Flags     []string
	FlagsFile string

	lines  []*line
	byKey  map[lineKey]*line
	passes []string
	// paths caches the absolute path of each file name.
	paths map[string]string
}

// line is a source line with expectations.
type line struct {
	file     string
	number   int
	hasCode  bool
	outcomes []outcome
	marks    []Mark
}

// lineKey has an absolute path, since units may reach one header by several names.
type lineKey struct {
	path   string
	number int
}

// file is a source file, with the comments that hold expectations.
type file struct {
	name, text string
	comments   []comment
	armEnds    []int
}

// Read returns the expectations in the files that sources has served while the units were loaded.
func Read(units []cfront.Input, sources *overlay.Checked) (*Suite, error) {
	s := &Suite{byKey: map[lineKey]*line{}, passes: optimize.Passes(), paths: map[string]string{}}
	var files []*file
	for _, name := range sources.Served() {
		text, err := overlay.Read(sources, name)
		if err != nil {
			return nil, err
		}
		f := s.scanFile(name, string(text))
		if len(f.comments) > 0 {
			files = append(files, f)
		}
	}
	dropSkipped(files, units, sources)
	for _, f := range files {
		isUnit := slices.ContainsFunc(units, func(u cfront.Input) bool { return s.pathOf(u.File) == s.pathOf(f.name) })
		if isUnit && len(f.comments) > 0 {
			if err := s.addFlags(f); err != nil {
				return nil, err
			}
		}
		if err := s.addLines(f); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// IsEmpty reports whether the program has no expectations.
func (s *Suite) IsEmpty() bool { return len(s.lines) == 0 }

// AppearsIn reports whether C text has a comment that looks like an expectation.
func AppearsIn(text string) bool {
	s := &Suite{passes: optimize.Passes()}
	return len(s.scanFile("", text).comments) > 0
}

func (s *Suite) scanFile(name, text string) *file {
	f := &file{name: name, text: text}
	f.comments, f.armEnds = scan(text)
	f.comments = slices.DeleteFunc(f.comments, func(c comment) bool {
		return !strings.HasPrefix(c.text, outcomePrefix) && len(s.marksOf(c)) == 0
	})
	return f
}

// marksOf leaves out what names no pass, since a comment such as "-1" is no mark.
func (s *Suite) marksOf(c comment) []Mark {
	return slices.DeleteFunc(ParseMarks(c.text), func(m Mark) bool { return !slices.Contains(s.passes, m.Pass) })
}

func (s *Suite) addLines(f *file) error {
	for _, c := range f.comments {
		key := lineKey{s.pathOf(f.name), c.line}
		if s.byKey[key] == nil {
			s.byKey[key] = &line{file: f.name, number: c.line, hasCode: c.besideCode}
			s.lines = append(s.lines, s.byKey[key])
		}
		if s.byKey[key].file != f.name {
			// The line was read under another name of the file.
			continue
		}
		if err := s.addComment(s.byKey[key], c); err != nil {
			return fmt.Errorf("%s:%d: %w", f.name, c.line, err)
		}
	}
	return nil
}

func (s *Suite) addComment(l *line, c comment) error {
	if c.renumbered {
		return fmt.Errorf("%q cannot be checked after a #line directive", c.text)
	}
	if list, ok := strings.CutPrefix(c.text, outcomePrefix); ok {
		outcomes, err := parseOutcomes(list)
		l.outcomes = append(l.outcomes, outcomes...)
		return err
	}
	for _, m := range s.marksOf(c) {
		if err := m.validate(); err != nil {
			return err
		}
		l.marks = append(l.marks, m)
	}
	return nil
}

func (s *Suite) pathOf(name string) string {
	if s.paths[name] == "" {
		path, err := filepath.Abs(name)
		if err != nil {
			path = name
		}
		s.paths[name] = path
	}
	return s.paths[name]
}

// lineAt returns nil if the line has no expectations.
func (s *Suite) lineAt(pos ir.Pos) *line {
	return s.byKey[lineKey{s.pathOf(pos.File()), int(pos.Line)}]
}

// asksAbout reports whether l, which may be nil, has an outcome for the class.
func (l *line) asksAbout(c class) bool {
	return l != nil && slices.ContainsFunc(l.outcomes, func(o outcome) bool { return o.class == c })
}
