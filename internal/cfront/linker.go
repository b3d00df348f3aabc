package cfront

import (
	"cmp"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
)

// linker joins the units' external names.
type linker struct {
	program   *ir.Program
	texts     []*Text
	options   Options
	externals map[string]*ir.Object
	// homes holds, for each of the program's globals, a unit that can name it.
	homes map[*ir.Object]*ir.Unit
	// strengths holds how firmly each object is defined so far.
	strengths map[*ir.Object]strength
	// keptWords holds the identifiers in each body that has no IR.
	keptWords map[*ir.Func][]string
	// promoted holds, for each function whose callers widen its parameters, their signature.
	promoted map[*ir.Object]*ir.Signature
	// copies holds the units' own copies of inline functions that have external names.
	copies map[*ir.Object]bool
	// weakTargets holds the weak definitions that an alias in their unit stands for.
	weakTargets map[*ir.Object]bool
	// required holds the external symbols that some unit uses and does not declare weak.
	required map[*ir.Object]bool
	// declared holds the signatures of the functions that Go code beside the output has.
	declared map[*ir.Object]*ir.Signature
	// supplied holds, by their names in the C library, the functions that a supplied unit defines.
	supplied map[string]*ir.Object
	hooks    []hook
	layouts  layoutTable
	warned   map[string]bool
}

// strength ranks the definitions of one name. It is 0 before the first.
type strength uint8

const (
	// inlineOnly is an inline function that is no external definition, and serves if there is none.
	inlineOnly strength = iota + 1
	weak
	// yielding is a tentative definition, or any other inline function.
	yielding
	strong
)

func newLinker(options Options) *linker {
	return &linker{
		program: &ir.Program{LibrarySizes: map[string]int64{}}, options: options, externals: map[string]*ir.Object{}, homes: map[*ir.Object]*ir.Unit{},
		strengths: map[*ir.Object]strength{}, keptWords: map[*ir.Func][]string{}, promoted: map[*ir.Object]*ir.Signature{},
		copies: map[*ir.Object]bool{}, weakTargets: map[*ir.Object]bool{}, layouts: layoutTable{}, warned: map[string]bool{},
		required: map[*ir.Object]bool{}, declared: map[*ir.Object]*ir.Signature{}, supplied: map[string]*ir.Object{},
	}
}

// warn reports each message once, although a header is in many units.
func (l *linker) warn(pos ir.Pos, message string) {
	if l.options.Warn != nil && !l.warned[message] {
		l.warned[message] = true
		l.options.Warn(pos, message)
	}
}

func (l *linker) addUnit(in Input, source *tree.Unit) error {
	l.program.Target = ir.Target{
		PtrSize:      source.Target.SizeT.Size(),
		LittleEndian: source.Target.LittleEndian,
		Musl:         in.Parser.GOOS == "linux" && in.Parser.GOARCH != "mips64le",
		LongSize:     source.Target.Basic(ctypes.Long).Size(),
		Unaligned:    slices.Contains([]string{"amd64", "386", "arm64", "ppc64le", "s390x"}, in.Parser.GOARCH),
	}
	l.noteLibrarySizes(source)
	l.noteIncomplete(source)
	for _, symbol := range source.Linked {
		if symbol.Definition == nil && symbol.Linkage == tree.External && len(in.Supplies) == 0 {
			symbol.LinkName = ccgoargs.Wrapped(symbol.LinkName, in.Wrapped)
		}
	}
	u := newUnit(l, in, source)
	l.program.Units = append(l.program.Units, u.Unit)
	err := u.translate()
	if err != nil {
		return err
	}
	if l.options.KeepText {
		text, err := u.stubText()
		if err != nil {
			return err
		}
		l.texts = append(l.texts, text)
	}
	return l.layouts.add(source)
}

// noteLibrarySizes takes the sizes of the library's locks and the like from the target's own headers.
func (l *linker) noteLibrarySizes(source *tree.Unit) {
	note := func(name string, t *ctypes.Type) {
		if t.IsComplete() && libc.IsConfinedType(name) {
			l.program.LibrarySizes[name] = max(l.program.LibrarySizes[name], t.Size())
		}
	}
	for _, d := range source.Declarations {
		for _, typedef := range d.Typedefs {
			note(typedef.Name, typedef.Type)
		}
		for _, t := range d.Tagged {
			if t.Kind == ctypes.Struct {
				note("struct "+t.Record.Tag, t)
			}
		}
	}
}

func (l *linker) finish() error {
	main := l.externals["main"]
	if main != nil {
		l.program.Main = main.Func
	}
	l.bindBuiltins()
	if err := l.settleUndefined(); err != nil {
		return err
	}
	if err := l.addStart(); err != nil {
		return err
	}
	l.completeMentions()
	l.markGlobals()
	l.redirectPointers()
	return nil
}

// bindBuiltins leads a builtin to the program's own function of that name.
func (l *linker) bindBuiltins() {
	for _, o := range l.program.Globals {
		name, isBuiltin := strings.CutPrefix(o.Name, "__builtin_")
		own := l.externals[name]
		if isBuiltin && o.Kind == ir.Function && o.External() && !o.Defined && own != nil && own.Func != nil {
			o.AliasOf = own
			own.Builtin = true
		}
	}
}

// completeMentions adds the external symbols that a body without IR names, and its unit does not declare.
func (l *linker) completeMentions() {
	for _, f := range l.program.Funcs {
		for _, word := range l.keptWords[f] {
			o := cmp.Or(l.supplied[word], l.externals[word])
			if l.homes[o] != nil && !slices.Contains(f.Mentions, o) {
				f.Mentions = append(f.Mentions, o)
			}
		}
	}
}
