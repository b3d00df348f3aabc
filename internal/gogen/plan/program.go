package plan

import (
	"slices"

	"github.com/levcc/levcc/internal/gogen/gotypes"
	"github.com/levcc/levcc/internal/gogen/helpers"
	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

// Options say what the Go must allow for.
type Options struct {
	// Flat allows addresses to be written as offsets from nil.
	Flat bool
	// UnalignedAtomics is set if sync/atomic takes a word at any address.
	UnalignedAtomics bool
	// Registers is zero where the choice of registers is left to Go.
	Registers Registers
	// CountedFrames is set if libc frees a frame without being told its size.
	CountedFrames bool
	// Open is set when Go code may use external symbols, and Entries are the others that it uses.
	Open    bool
	Entries []string
	// IsLibrary is set unless the package is a program whose main is the C's.
	IsLibrary bool
	// Foreign is set when the program links code that stock ccgo may have written.
	Foreign bool
	// Threaded and Interruptible are set when there may be threads, and signal handlers.
	Threaded, Interruptible bool
	// LinkerAlignment is the most that Go's linker aligns a variable to. Inspected is the result
	// of the function of that name, from before the optimizer.
	LinkerAlignment int64
	Inspected       map[*ir.Object]bool
}

// Registers counts those that Go allocates on a target.
type Registers struct{ Integer, Float int }

// Program is the plan for one Go file.
type Program struct {
	Options
	IR      *ir.Program
	File    *stub.File
	Types   *gotypes.Table
	Helpers *helpers.Set
	// Functions lists the bodies and their wrappers.
	Functions []*Function
	Unions    Unions

	of map[*ir.Func]*Function
	// cycles holds the strongly connected components of the direct calls, callees first.
	cycles  [][]*Function
	data    dataPlan
	polls   pollPlan
	threads threadPlan
	// provided holds the signatures of the functions that Go files beside the output define.
	provided map[*ir.Object]*stub.Signature
}

// New starts the plan. It and the later steps change the IR.
func New(program *ir.Program, file *stub.File, options Options) (*Program, error) {
	p := &Program{Options: options, IR: program, File: file, Types: gotypes.NewTable(file), of: map[*ir.Func]*Function{}}
	p.reserveUndefined()
	p.Helpers = helpers.New(file, p.sourceOfFrames(), p.Foreign || p.keepsSource(), program.Target.Musl)
	p.findFunctions()
	p.findExposed()
	p.planData()
	p.planThreads()
	p.findSignalHandlers()
	if err := p.checkProvided(); err != nil {
		return nil, err
	}
	if err := p.checkJumps(); err != nil {
		return nil, err
	}
	return p, p.measureLocals()
}

// Prepare gives the IR of fn the form that the later steps rely on.
func (p *Program) Prepare(fn *Function) {
	p.lookUpThreadLocals(fn)
	p.pollAfterWaits(fn)
	p.resolveCalls(fn)
	if p.CountedFrames && !p.File.LacksFrameCount() {
		fn.allocaAsArrays()
	}
	fn.Tidy()
	if fn.ReturnsTwice {
		fn.addResumptions()
	}
	p.holdTables(fn)
	fn.measureChains()
	for v := range fn.Values() {
		if v.Op == ir.OpRelease {
			// Freeing takes only the size, and Go rejects a variable that nothing reads.
			v.Args[0] = fn.Const(ir.Ptr, 0)
		}
	}
	fn.summarize()
}

// Complete finishes the plan, once all functions are prepared.
func (p *Program) Complete() error {
	p.cycles = callCycles(p.Functions)
	p.findGoPointers()
	p.planFrames()
	p.planPolls()
	p.findLeaks()
	p.addEntries()
	p.passUnionsWhole()
	return p.checkFrameCount()
}

// Warnings says where Go code, or the program, may meet something unexpected.
func (p *Program) Warnings() []string {
	warnings := slices.Concat(p.alignmentWarnings(), p.threadWarnings())
	if p.IsLibrary && p.IR.Destructor != (ir.Pos{}) {
		warnings = append(warnings, p.IR.Destructor.String()+": warning: a library's destructors run only if the process ends by libc.Xexit, not by os.Exit or a return from Go's main")
	}
	return warnings
}

// keepsSource reports whether ccgo translates some function.
func (p *Program) keepsSource() bool {
	return slices.ContainsFunc(p.IR.Funcs, func(f *ir.Func) bool { return f.Keep != "" })
}
