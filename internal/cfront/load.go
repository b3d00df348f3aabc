package cfront

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"runtime"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/diagnostic"
	"github.com/levcc/levcc/internal/ir"
)

// Input is one translation unit to read.
type Input struct {
	File   string
	Parser *ccgoargs.Parser
	// FS, unless it is nil, is consulted before the disk.
	FS fs.FS
}

// Options adjust Load.
type Options struct {
	// Hidden lists the functions that -hide replaces with Go code.
	Hidden []string
	// Kept, if set, picks the functions that ccgo is to write. They get no IR, since
	// the user may change their Go.
	Kept func(function *ir.Object) bool
	// StrictAliasing gives accesses their tags.
	StrictAliasing bool
	// Declined says why the functions at some positions must keep their source.
	Declined map[ir.Pos]string
	// KeepText makes the stubs.
	KeepText bool
	// Skip, if set, is told of units that do not compile or link, and Load
	// goes on without them.
	Skip func(file string, err error)
	// Warn, if set, is told where the Go will not do what the C asks.
	Warn func(pos ir.Pos, message string)
	// Progress, if set, is told of each unit as it is translated.
	Progress func(done int)
}

// Load parses the inputs and links them into one program. It returns the
// text of each unit in the order of Program.Units.
func Load(inputs []Input, options Options) (*ir.Program, []*Text, error) {
	l := &linker{program: &ir.Program{}, options: options, externals: map[string]*ir.Object{}, homes: map[*ir.Object]*ir.Unit{}, initialized: map[*ir.Object]bool{}}
	stop := make(chan struct{})
	defer close(stop)
	var texts []*Text
	for result := range parseAll(inputs, stop) {
		p := <-result
		if p.err == nil {
			var text *Text
			if text, p.err = l.addUnit(p.input, p.ast); text != nil {
				texts = append(texts, text)
			}
		}
		if p.err != nil {
			if options.Skip == nil {
				return nil, nil, p.err
			}
			options.Skip(p.input.File, p.err)
		}
		if options.Progress != nil {
			options.Progress(len(l.program.Units))
		}
	}
	l.finish()
	l.markGlobals(texts)
	return l.program, texts, l.checkOldStyleAddresses()
}

type parsed struct {
	input Input
	ast   *cc.AST
	err   error
}

// parseAll yields the units in order, parsing only a few ahead so that their
// syntax trees do not pile up.
func parseAll(inputs []Input, stop <-chan struct{}) <-chan chan parsed {
	results := make(chan chan parsed, runtime.GOMAXPROCS(0)-1)
	go func() {
		defer close(results)
		files := &sources{}
		for _, in := range inputs {
			result := make(chan parsed, 1)
			select {
			case results <- result:
			case <-stop:
				return
			}
			go func() {
				ast, _, err := files.parse(in)
				result <- parsed{in, ast, err}
			}()
		}
	}()
	return results
}

func (s *sources) parse(in Input) (ast *cc.AST, watch *includeWatch, err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("%s:1: the C front end failed on this file: %s", in.File, firstLine(fmt.Sprint(r)))
		}
	}()
	if err := s.checkNesting(in); err != nil {
		return nil, nil, err
	}
	config := in.Parser.Config(in.FS)
	watch = s.watchIncludes(config)
	ast, err = cc.Translate(config, slices.Insert(in.Parser.Sources(in.File), len(in.Parser.Preamble), atomicAsVolatile()))
	if err != nil && strings.Contains(err.Error(), "_Atomic") {
		// The program defines that name itself.
		config = in.Parser.Config(in.FS)
		watch = s.watchIncludes(config)
		ast, err = cc.Translate(config, in.Parser.Sources(in.File))
	}
	if err = cmp.Or(watch.err, err); err != nil {
		return nil, nil, errors.New(diagnostic.Tidy(err.Error()))
	}
	return ast, watch, nil
}

// linker joins the units' external names.
type linker struct {
	program   *ir.Program
	options   Options
	externals map[string]*ir.Object
	// homes holds, for each of the program's globals, a unit that can name it.
	homes       map[*ir.Object]*ir.Unit
	initialized map[*ir.Object]bool
	// oldStyle lists the functions that no pointer may lead to.
	oldStyle []*ir.Object
}

func (l *linker) addUnit(in Input, ast *cc.AST) (*Text, error) {
	l.program.Target = ir.Target{
		PtrSize:      ast.PVoid.Size(),
		LittleEndian: ast.ABI.ByteOrder == binary.LittleEndian,
		Musl:         in.Parser.GOOS == "linux" && in.Parser.GOARCH != "mips64le",
		LongSize:     ast.Long.Size(),
		Unaligned:    slices.Contains([]string{"amd64", "386", "arm64", "ppc64le", "s390x"}, in.Parser.GOARCH),
	}
	u := newUnit(l, in, ast)
	l.program.Units = append(l.program.Units, u.Unit)
	err := u.translate()
	if !l.options.KeepText {
		// Only output needs the names, of which headers declare thousands.
		u.Scope = nil
		return nil, err
	}
	return u.stubText(in), err
}

func (l *linker) finish() {
	for _, o := range slices.Clone(l.program.Globals) {
		if o.Kind != ir.Function || !o.External() {
			continue
		}
		const prefix = "__builtin_"
		if !o.Defined && len(o.Name) > len(prefix) && o.Name[:len(prefix)] == prefix {
			if own := l.externals[o.Name[len(prefix):]]; own != nil && own.Func != nil {
				o.AliasOf, own.Builtin = own, true
			}
		}
	}
	if main := l.externals["main"]; main != nil {
		l.program.Main = main.Func
	}
}
