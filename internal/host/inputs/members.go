package inputs

import (
	"bytes"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/object"
	"github.com/levcc/levcc/internal/host/overlay"
)

// selection picks the members of archives to link. As in a linker that resolves
// lazily, an archive's place on the command line only decides between two definitions.
type selection struct {
	symbols map[*Unit]object.Symbols
	// provider holds the first member that defines each name.
	provider map[string]*Unit
	linked   map[*Unit]bool
	defined  map[string]bool
	needed   []string
}

// selectMembers drops the members that the program does not need. A package needs
// every member that adds a name to it.
func (r *Reader) selectMembers(all *Set) error {
	if r.Stock || !slices.ContainsFunc(all.List, func(in *Input) bool { return in.Archive }) {
		return nil
	}
	s := &selection{symbols: map[*Unit]object.Symbols{}, provider: map[string]*Unit{}, linked: map[*Unit]bool{}, defined: map[string]bool{}}
	var members []*Unit
	for _, in := range all.List {
		for _, u := range in.Units {
			symbols, err := r.symbolsOf(u)
			if err != nil {
				return err
			}
			s.symbols[u] = symbols
			if in.Archive {
				members = append(members, u)
			} else {
				s.link(u)
			}
		}
	}
	for _, u := range slices.Backward(members) {
		for _, name := range s.symbols[u].Defines {
			s.provider[name] = u
		}
	}
	isProgram := r.Command.PackageMain() && (s.defined["main"] || s.provider["main"] != nil)
	if isProgram {
		s.needed = append(s.needed, "main")
	}
	s.needed = append(s.needed, r.namedFromGo(all)...)
	s.resolve()
	for _, u := range members {
		if (r.Open || !isProgram) && s.adds(u, isProgram) || !isProgram && u.runsUncalled && !s.hasCopy(u) {
			s.link(u)
			s.resolve()
		}
	}
	s.loadSharedLibraries(all)
	for _, in := range all.List {
		r.warnOfInterposed(s, in)
		in.Units = slices.DeleteFunc(in.Units, func(u *Unit) bool { return !s.linked[u] })
	}
	all.List = slices.DeleteFunc(all.List, func(in *Input) bool { return in.Archive && len(in.Units) == 0 })
	return nil
}

func (r *Reader) symbolsOf(u *Unit) (object.Symbols, error) {
	if u.Object == "" {
		return r.SymbolsOfSource(u)
	}
	symbols, err := object.ReadSymbols(u.Object)
	if err != nil || !mayHaveWeakUses(u) {
		return symbols, err
	}
	// ccgo's half of the object does not tell them from the others.
	inSource, err := r.SymbolsOfSource(u)
	symbols.Uses = inSource.Uses
	return symbols, err
}

func mayHaveWeakUses(u *Unit) bool {
	if u.File == "" {
		return false
	}
	text, _ := overlay.Read(u.FS, u.File)
	return bytes.Contains(text, []byte("weak"))
}

// namedFromGo returns the external names that Go code may mean.
func (r *Reader) namedFromGo(all *Set) []string {
	names := slices.Clone(r.Entries)
	for _, entry := range r.Entries {
		names = append(names, r.Command.CNames(entry, ccgoargs.External)...)
	}
	for _, use := range all.Neighbors.Uses {
		names = append(names, r.Command.CNames(use.Name, ccgoargs.External)...)
	}
	return names
}

func (s *selection) link(u *Unit) {
	s.linked[u] = true
	for _, name := range s.symbols[u].Defines {
		s.defined[name] = true
	}
	for _, name := range s.symbols[u].Uses {
		s.needed = append(s.needed, ccgoargs.Wrapped(name, u.Wrapped))
	}
}

// loadSharedLibraries links the constructors of each that the program uses.
func (s *selection) loadSharedLibraries(all *Set) {
	for _, in := range all.List {
		if !in.Shared || !slices.ContainsFunc(in.Units, func(u *Unit) bool { return s.linked[u] }) {
			continue
		}
		for _, u := range in.Units {
			if u.runsUncalled && !s.linked[u] && !s.hasCopy(u) {
				s.link(u)
				s.resolve()
			}
		}
	}
}

// hasCopy reports whether the same unit is linked by way of another library.
func (s *selection) hasCopy(u *Unit) bool {
	for other := range s.linked {
		if other.File == u.File && slices.Equal(s.symbols[other].Defines, s.symbols[u].Defines) {
			return true
		}
	}
	return false
}

// warnOfInterposed reports where a shared library would use another's definition in place of its own.
// The real one does too, unless it hides the name.
func (r *Reader) warnOfInterposed(s *selection, in *Input) {
	for _, left := range in.Units {
		if !in.Shared || s.linked[left] || s.hasCopy(left) {
			continue
		}
		for _, name := range s.symbols[left].Defines {
			uses := func(u *Unit) bool { return s.linked[u] && slices.Contains(s.symbols[u].Uses, name) }
			if s.defined[name] && slices.ContainsFunc(in.Units, uses) {
				r.Warn(in.Option.Value + ": warning: its " + name + " gives way to an earlier definition, even if the library hides that name")
				break
			}
		}
	}
}

func (s *selection) resolve() {
	for ; len(s.needed) > 0; s.needed = s.needed[1:] {
		name := s.needed[0]
		if s.provider[name] == nil {
			// ccgo binds a builtin that nobody defines to the plain name.
			name = strings.TrimPrefix(name, "__builtin_")
		}
		if u := s.provider[name]; u != nil && !s.defined[name] {
			s.link(u)
		}
	}
}

// adds reports whether a member that nothing needs has a new name, and, if only is
// set, none but new ones.
func (s *selection) adds(u *Unit, only bool) bool {
	names := s.symbols[u].Defines
	return slices.ContainsFunc(names, func(name string) bool { return !s.defined[name] }) &&
		!(only && slices.ContainsFunc(names, func(name string) bool { return s.defined[name] }))
}
