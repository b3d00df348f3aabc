package source

import (
	"slices"
	"sort"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/ir"
)

// Pragma is a #pragma line or a _Pragma operator.
type Pragma struct {
	// Words are its tokens, of which there is at least one.
	Words []string
	Pos   ir.Pos
	// Before is the token that follows it.
	Before int
}

// pragmaRecorder notes pragmas, and counts the tokens that are written to it.
type pragmaRecorder struct {
	found  []Pragma
	tokens int
}

// isAdvice reports whether a pragma can have no effect on what a program does, once it is preprocessed.
func isAdvice(name string) bool {
	return slices.Contains([]string{
		"once", "push_macro", "pop_macro", "GCC", "clang", "STDC", "message", "warning", "region", "endregion", "mark", "comment",
		"omp", "acc", "unroll", "nounroll", "ivdep", "vector", "simd", "loop", "intrinsic", "function", "optimize", "ident",
	}, name)
}

func recordPragmas(config *cc.Config) *pragmaRecorder {
	recorder := &pragmaRecorder{}
	others := config.PragmaHandler
	config.PragmaHandler = func(tokens []cc.Token) error {
		recorder.add(tokens)
		return others(tokens)
	}
	return recorder
}

func (r *pragmaRecorder) add(tokens []cc.Token) {
	var words []string
	for _, token := range tokens {
		if !isSpace(token) {
			words = append(words, token.SrcStr())
		}
	}
	if len(words) == 0 || isAdvice(words[0]) {
		return
	}
	at := tokens[0].Position()
	r.found = append(r.found, Pragma{Words: words, Pos: ir.MakePos(at.Filename, at.Line, at.Column), Before: r.tokens})
}

// Write implements io.Writer. The preprocessor writes one token at a time.
func (r *pragmaRecorder) Write(text []byte) (int, error) {
	if len(text) > 0 && text[0] > ' ' {
		r.tokens++
	}
	return len(text), nil
}

// locatePragmas preprocesses the unit again, since the parser does not tell where in the
// tokens a pragma stands.
func (s *Sources) locatePragmas(f *File) error {
	config := f.Parser.Config(f.FS)
	recorder := recordPragmas(config)
	s.watchIncludes(config)
	err := cc.Preprocess(config, wrapped(f.Input), recorder)
	f.Pragmas = recorder.found
	for i := range f.Pragmas {
		pragma := &f.Pragmas[i]
		earlier := pragma.Before
		pragma.Before = sort.Search(len(f.tokens)-1, func(index int) bool { return f.tokens[index].Seq() > earlier })
		if pragma.Pos.File() == "_Pragma_" {
			pragma.Pos = f.Pos(min(pragma.Before, len(f.tokens)-2))
		}
	}
	return err
}
