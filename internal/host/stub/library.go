package stub

import (
	"bytes"
	"go/ast"
	"go/parser"
	"go/types"
	"os"
	"path/filepath"
	"strings"
)

// library is the headings of libc's functions. Its files are many megabytes, so they
// are scanned by line, and a heading is parsed when it is needed.
type library struct {
	headings map[string]string
	// aliases has the types of a package below libc under their qualified names, once one was asked for.
	aliases map[string]string
	// dir is libc's directory, and target the GOOS_GOARCH in the names of its files.
	dir, target string
	// oldJumps is set if the panic of a longjmp is only a number.
	oldJumps bool
	// hasFrames and countsFrames are set if the type TLS has the methods Alloc and StackSlots.
	hasFrames, countsFrames bool
}

func readLibrary(files []string) (library, error) {
	l := library{headings: map[string]string{}, aliases: map[string]string{}}
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			return l, err
		}
		l.dir = filepath.Dir(file)
		for line := range bytes.Lines(text) {
			if rest, ok := bytes.CutPrefix(line, []byte("func X")); ok {
				if end := bytes.IndexAny(rest, "(["); end > 0 {
					l.headings["X"+string(rest[:end])] = string(rest[end:])
				}
			} else if rest, ok := bytes.CutPrefix(line, []byte("var X")); ok {
				l.headings["X"+string(bytes.Fields(rest)[0])] = ""
			} else if rest, ok := bytes.CutPrefix(line, []byte("type ")); ok {
				if words := strings.Fields(string(rest)); len(words) >= 3 && words[1] == "=" {
					l.aliases[words[0]] = words[2]
				}
				l.oldJumps = l.oldJumps || bytes.HasPrefix(rest, []byte("LongjmpRetval int32"))
			} else if bytes.HasPrefix(line, []byte("func (")) {
				l.hasFrames = l.hasFrames || bytes.Contains(line, []byte("*TLS) Alloc("))
				l.countsFrames = l.countsFrames || bytes.Contains(line, []byte("*TLS) StackSlots("))
			}
		}
	}
	return l, nil
}

// HasOldJumps reports whether libc is of a version whose longjmp does not say which buffer it is for.
func (f *File) HasOldJumps() bool { return f.library.oldJumps }

// LacksFrameCount reports whether libc is of a version that does not say how many frames exist.
func (f *File) LacksFrameCount() bool { return f.library.hasFrames && !f.library.countsFrames }

// Exports returns a test of whether the files of a C library define a C name. Without them, they define none.
func Exports(files []string) func(name string) bool {
	l, _ := readLibrary(files)
	return func(name string) bool { return l.goName(name) != "" }
}

// goName returns what the library has for a C name, or "".
func (l library) goName(name string) string {
	for _, goName := range []string{"X" + name, "X__builtin_" + name, "X" + strings.TrimPrefix(name, "__builtin_")} {
		if _, found := l.headings[goName]; found {
			return goName
		}
	}
	return ""
}

// signature returns nil unless the function takes and returns only numbers.
func (l library) signature(name string) *Signature {
	heading, _, _ := strings.Cut(l.headings[name], " {")
	parsed, err := parser.ParseExpr("func" + heading)
	function, ok := parsed.(*ast.FuncType)
	if err != nil || !ok || len(function.Params.List) == 0 {
		return nil
	}
	sig := &Signature{}
	for _, field := range function.Params.List[1:] {
		t := l.number(types.ExprString(field.Type))
		if t == nil {
			return nil
		}
		for range max(1, len(field.Names)) {
			sig.Params = append(sig.Params, t)
		}
		sig.NamesVarargs = len(field.Names) > 0 && isVarargsName(field.Names[len(field.Names)-1].Name)
	}
	if function.Results != nil {
		sig.Result = l.number(types.ExprString(function.Results.List[0].Type))
		if sig.Result == nil {
			return nil
		}
	}
	return sig
}

// number returns the type of that name, or nil if it is not one of basicType's.
func (l library) number(name string) types.Type {
	for {
		if qualifier, _, isQualified := strings.Cut(name, "."); isQualified && l.aliases[name] == "" {
			l.readAliases(qualifier)
		}
		if l.aliases[name] == "" {
			return basicType(name)
		}
		name = l.aliases[name]
	}
}

// readAliases adds those of a package below libc. Outside Linux, signatures take types such as size_t from there.
func (l library) readAliases(qualifier string) {
	for _, parent := range []string{l.dir, filepath.Join(l.dir, "sys")} {
		text, _ := os.ReadFile(filepath.Join(parent, qualifier, qualifier+"_"+l.target+".go"))
		for line := range strings.Lines(string(text)) {
			if !strings.HasPrefix(line, "type ") {
				continue
			}
			words := strings.Fields(line)
			switch {
			case len(words) < 4 || words[2] != "=":
			case basicType(words[3]) != nil:
				l.aliases[qualifier+"."+words[1]] = words[3]
			default:
				l.aliases[qualifier+"."+words[1]] = qualifier + "." + words[3]
			}
		}
	}
}

// basicType returns the integer or floating-point type of that name and a fixed size, or nil.
func basicType(name string) types.Type {
	if o, ok := types.Universe.Lookup(name).(*types.TypeName); ok && name != "int" && name != "uint" {
		if t, ok := o.Type().(*types.Basic); ok && t.Info()&(types.IsInteger|types.IsFloat) != 0 {
			return types.Typ[t.Kind()]
		}
	}
	return nil
}
