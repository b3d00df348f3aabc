package source

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/ir"
)

// Input is one translation unit to read.
type Input struct {
	File   string
	Parser *ccgoargs.Parser
	// FS, unless it is nil, is consulted before the disk.
	FS fs.FS
	// HasUses is set if the file ends with the text of UsesOf.
	HasUses bool
}

// File is a parsed unit.
type File struct {
	Input
	// Config is what cc/v4 knows of the target and the flags.
	Config *cc.Config
	Syntax *cc.TranslationUnit
	// Pragmas holds those that the preprocessor leaves to the compiler, in order.
	Pragmas []Pragma

	// tokens ends with one that stands for the end of the file.
	tokens     []cc.Token
	macros     map[string]*cc.Macro
	attributes []attributeGroup
	// omitted holds the comma before each run of numbers that the parser does not get, by the token after the run.
	omitted map[int]int
	// parses holds the texts that the parser has seen, by their names.
	parses map[string]*plainText
	watch  *includeWatch
}

// Span is the tokens from Start up to End.
type Span struct{ Start, End int }

// Read preprocesses and parses a unit.
func (s *Sources) Read(in Input) (f *File, err error) {
	defer func() {
		failure := recover()
		if failure != nil {
			reason, _, _ := strings.Cut(strings.TrimSpace(fmt.Sprint(failure)), "\n")
			err = fmt.Errorf("%s:1: the C front end failed on this file: %s", in.File, reason)
		}
	}()
	f = &File{Input: in, Config: in.Parser.Config(nil), omitted: map[int]int{}, parses: map[string]*plainText{}}
	err = s.preprocess(f)
	if err != nil {
		return nil, err
	}
	optional := slices.IndexFunc(f.tokens, func(token cc.Token) bool { return string(token.Src()) == "__VA_OPT__" })
	if optional >= 0 {
		return nil, f.ErrorAt(optional, "__VA_OPT__ is not supported; gcc's older , ##__VA_ARGS__ is")
	}
	f.Syntax, err = f.parse(Span{0, f.endOfDeclarations()}, "", "")
	return f, err
}

// Text returns the spelling of a token.
func (f *File) Text(index int) string { return f.tokens[index].SrcStr() }

// Kind returns cc/v4's code for a token: a character, or a constant such as cc.CONST.
func (f *File) Kind(index int) rune { return f.tokens[index].Ch }

// Pos returns where a token is, or the macro that it comes from.
func (f *File) Pos(index int) ir.Pos {
	at := f.tokens[index].Position()
	return ir.MakePos(at.Filename, at.Line, at.Column)
}

// Place returns the file that holds a token, and how many of its bytes come before. If #line names a
// file that was not read, as in an object's text, that is the unit's own.
func (f *File) Place(index int) (file string, offset int) {
	at := f.tokens[index].Position()
	file = at.Filename
	if _, wasRead := f.watch.includes[file]; !wasRead {
		file = f.File
	}
	return file, f.watch.sourceOffset(file, at.Offset)
}

// InPreamble reports whether a token is among those that start every unit.
func (f *File) InPreamble(index int) bool {
	file := f.tokens[index].Position().Filename
	return file == "<predefined>" || file == "<builtin>" || file == "<more builtins>" || file == "<command-line>"
}

// InHeader reports whether a token's file is named like a header.
func (f *File) InHeader(index int) bool {
	file := f.tokens[index].Position().Filename
	return strings.HasSuffix(file, ".h") || strings.HasSuffix(file, ".inl")
}

// Defines reports whether a macro is defined at the end of the unit.
func (f *File) Defines(macro string) bool { return f.macros[macro] != nil }

// ErrorAt returns an error at a token.
func (f *File) ErrorAt(index int, message string) error {
	return errors.New(f.Pos(index).String() + ": " + message)
}

// Closing returns the bracket that matches the one at open, or the end of the file.
func (f *File) Closing(open int) int {
	depth := 0
	for index := open; index < len(f.tokens); index++ {
		switch f.Kind(index) {
		case '(', '[', '{':
			depth++
		case ')', ']', '}':
			depth--
		}
		if depth == 0 {
			return index
		}
	}
	return len(f.tokens) - 1
}

// End returns the token that stands for the end of the file.
func (f *File) End() int { return len(f.tokens) - 1 }

// Find returns the first token from start on, outside brackets that open there, that is one of the characters.
func (f *File) Find(start int, characters string) int {
	for index := start; index < f.End(); index++ {
		kind := f.Kind(index)
		if strings.ContainsRune(characters, kind) {
			return index
		}
		if kind == '(' || kind == '[' || kind == '{' {
			index = f.Closing(index)
		}
	}
	return f.End()
}

// split returns the parts of a list that has commas between them.
func (f *File) split(list Span) []Span {
	if list.Start >= list.End {
		return nil
	}
	var parts []Span
	start := list.Start
	for index := start; index < list.End; index++ {
		switch f.Kind(index) {
		case '(', '[', '{':
			index = f.Closing(index)
		case ',':
			parts = append(parts, Span{start, index})
			start = index + 1
		}
	}
	return append(parts, Span{start, list.End})
}
