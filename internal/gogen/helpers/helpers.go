package helpers

import (
	"embed"
	"go/ast"
	"go/parser"
	"go/token"
	"path"
	"strconv"
	"strings"

	"github.com/levcc/levcc/internal/gotree"
	"github.com/levcc/levcc/internal/host/stub"
)

//go:embed source
var templates embed.FS

// Prefix starts the name of each helper, and of each intrinsic of the IR.
const Prefix = "__levcc_"

// Variables names the list of thread-local variables, which the helpers use and do not declare.
const Variables = Prefix + "variables"

const (
	// StackPart is the bytes by which a program's own stack grows, and MaxStackedFrame the most that one frame takes of it.
	StackPart       = 1 << 20
	MaxStackedFrame = 1 << 16
	// MeasuredFrame is what a frame counts for in __builtin_frame_address.
	MeasuredFrame = 256
	// maxChecked is the length of the array as which the helper within sees a local. None that large is a Go variable.
	maxChecked = 1 << 30
)

// Frames says where frames come from. Each value names a template.
type Frames string

// The sources of frames.
const (
	Sized   Frames = "sized"   // libc, which must be told the size of a frame to free it
	Counted Frames = "counted" // libc, which need not
	Stacked Frames = "stacked" // mostly the program's own stack
)

// Set is the helpers of one file.
type Set struct {
	file   *stub.File
	frames Frames
	// names maps the names in the templates to those in the file.
	names  map[string]string
	source gotree.Source
	syntax *ast.File
}

// New names the helpers in the file. mixed is set if stock ccgo has written some of the program,
// and musl if libc is made from musl.
func New(file *stub.File, frames Frames, mixed, musl bool) *Set {
	text := []byte("package helpers\n\n" + expand(frames, mixed) + keys(file, musl))
	positions := token.NewFileSet()
	syntax, err := parser.ParseFile(positions, "", text, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		panic(err)
	}
	s := &Set{file: file, frames: frames, names: map[string]string{}, syntax: syntax}
	s.source = gotree.Source{Text: text, File: positions.File(syntax.Package)}
	for _, importPath := range imports() {
		file.Import(importPath)
	}
	for _, decl := range syntax.Decls {
		name := stub.NameOf(decl)
		s.names[name] = file.Names.Fresh(name)
	}
	s.names[Variables] = file.Names.Fresh(Variables)
	return s
}

func imports() []string {
	return []string{"math", "math/bits", "os", "reflect", "runtime", "runtime/debug", "strconv", "strings", "sync", "sync/atomic", "syscall", "time", "unsafe"}
}

func template(name string) string {
	content, err := templates.ReadFile("source/" + name + ".txt")
	if err != nil {
		panic(err)
	}
	return string(content) + "\n"
}

// forWidths returns a copy of a template for each number of bits.
func forWidths(name string, widths ...int) (text string) {
	for _, bits := range widths {
		text += strings.NewReplacer("BITS", strconv.Itoa(bits), "BYTES", strconv.Itoa(bits/8)).Replace(template(name))
	}
	return text
}

func expand(frames Frames, mixed bool) (text string) {
	for _, name := range []string{"common", "complex", "bytes", "strings", "checked", "printf", "frames", "jumps", "signals", "atomics", "threads", "start", string(frames)} {
		text += template(name)
	}
	text += forWidths("narrow", 8, 16) + forWidths("wide", 32, 64) + forWidths("widths", 8, 16, 32, 64)
	stacked := ""
	if frames == Stacked {
		stacked = " - __levcc_top"
	}
	return strings.NewReplacer(
		"STACKED", stacked, "MIXED", strconv.FormatBool(mixed), "CHECKED", strconv.Itoa(maxChecked),
		"PART", strconv.Itoa(StackPart), "LARGEST", strconv.Itoa(MaxStackedFrame), "MEASURED", strconv.Itoa(MeasuredFrame),
	).Replace(text)
}

// keys returns the helpers for pthread keys, which are of another kind in each libc.
func keys(file *stub.File, musl bool) string {
	if musl {
		return template("keys_musl")
	}
	key := "uint32"
	if get := file.Signature(file.LibcName("pthread_getspecific")); get != nil && len(get.Params) == 1 {
		key = get.Params[0].String()
	}
	return strings.ReplaceAll(template("keys_other"), "KEY", key)
}

// Name returns the file's name for a helper, which is given with or without Prefix.
func (s *Set) Name(helper string) gotree.Name {
	inFile, ok := s.names[Prefix+strings.TrimPrefix(helper, Prefix)]
	if !ok {
		panic("there is no helper " + helper)
	}
	return gotree.Name(inFile)
}

// Call returns a call of a helper.
func (s *Set) Call(helper string, args ...gotree.Expr) gotree.Expr {
	return gotree.Call(s.Name(helper), args...)
}

// FramesType returns the type of what says which frames exist. The templates call it FRAMES.
func (s *Set) FramesType() gotree.Expr {
	if s.frames == Counted {
		return gotree.Name("int")
	}
	return gotree.ArrayOf(2, gotree.Name("uintptr"))
}

// Declarations returns all helpers.
func (s *Set) Declarations() (list []stub.Declaration) {
	for _, decl := range s.syntax.Decls {
		quoted := gotree.Quote(s.source, startOf(decl), decl.End(), decl, s.inFile)
		d := s.file.Offer(s.names[stub.NameOf(decl)], quoted)
		d.NeedsFormat = true
		list = append(list, d)
	}
	return list
}

// startOf returns where a declaration starts, with its comment.
func startOf(decl ast.Decl) token.Pos {
	var doc *ast.CommentGroup
	switch d := decl.(type) {
	case *ast.FuncDecl:
		doc = d.Doc
	case *ast.GenDecl:
		doc = d.Doc
	}
	if doc == nil {
		return decl.Pos()
	}
	return doc.Pos()
}

// inFile returns what the file has for a reference in a template, or nil if that is the same.
func (s *Set) inFile(name, member string) gotree.Expr {
	switch {
	case member == "" && s.names[name] != "":
		return s.Name(name)
	case name == "FRAMES":
		return s.FramesType()
	case name == "libc":
		return s.file.InLibc(member)
	}
	for _, importPath := range imports() {
		if member != "" && name == path.Base(importPath) {
			return s.file.InPackage(importPath, member)
		}
	}
	return nil
}
