package stub

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"github.com/levcc/levcc/internal/gotree"
	"github.com/levcc/levcc/internal/host/gocode"
)

// File is what ccgo made of the stubs.
type File struct {
	// Sizes lays out Go types for the target.
	Sizes types.Sizes
	// Libc qualifies the names of libc, with its dot. It is empty within libc itself.
	Libc string
	// Names knows every name of the package.
	Names *Names

	// undefinedPrefix stands for Undefined in the finished file.
	undefinedPrefix string

	source  gotree.Source
	fset    *token.FileSet
	syntax  *ast.File
	checked *types.Package
	beside  gocode.Neighbors
	library library
	// imports maps paths to the names that the file has for them.
	imports map[string]string
	// qualifiers holds the packages that marked names come from.
	qualifiers map[string]bool
	names      map[Mark]string
	stubs      map[*ast.FuncDecl]Mark
	types      map[Mark]types.Type
	// variableTypes holds the types of ccgo's variables, as it spells them.
	variableTypes map[string]ast.Expr
	validStructs  map[*types.Struct]bool
}

// Read parses ccgo's output. libcFiles are the Go files of the C library, if it is known.
// undefinedPrefix is to start the Go name of a symbol that nothing defines.
func Read(source []byte, goos, goarch, undefinedPrefix string, libcFiles []string, beside gocode.Neighbors) (*File, error) {
	library, err := readLibrary(libcFiles)
	if err != nil {
		return nil, err
	}
	library.target = goos + "_" + goarch
	f := &File{
		Sizes: types.SizesFor("gc", goarch), Names: newNames(beside), library: library, beside: beside, undefinedPrefix: undefinedPrefix,
		imports: map[string]string{}, qualifiers: map[string]bool{}, names: map[Mark]string{},
		stubs: map[*ast.FuncDecl]Mark{}, types: map[Mark]types.Type{}, validStructs: map[*types.Struct]bool{},
	}
	if err := f.parse(source); err != nil {
		return nil, err
	}
	for _, decl := range f.syntax.Decls {
		f.Names.Reserve(NameOf(decl))
	}
	if renamed := f.nameImports(); len(renamed) > 0 {
		source, err = f.requalified(renamed)
		if err != nil {
			return nil, err
		}
		if err := f.parse(source); err != nil {
			return nil, err
		}
	}
	for _, decl := range f.syntax.Decls {
		name := NameOf(decl)
		if function, ok := decl.(*ast.FuncDecl); ok {
			f.readMarks(function)
		} else if _, number, ok := strings.Cut(name, typeMarker); ok {
			mark, _ := strconv.Atoi(strings.TrimSuffix(number, "_"))
			f.types[mark] = f.Variable(name)
		}
	}
	return f, nil
}

func (f *File) parse(source []byte) error {
	fset := token.NewFileSet()
	syntax, err := parser.ParseFile(fset, "", source, parser.SkipObjectResolution)
	if err != nil {
		return err
	}
	f.source = gotree.Source{Text: source, File: fset.File(syntax.Package)}
	f.fset = fset
	f.syntax = syntax
	f.checkTypes()
	return nil
}

// NameOf returns what a declaration declares: ccgo writes one name in each.
func NameOf(decl ast.Decl) string {
	if function, ok := decl.(*ast.FuncDecl); ok {
		return function.Name.Name
	}
	for _, spec := range decl.(*ast.GenDecl).Specs {
		switch s := spec.(type) {
		case *ast.TypeSpec:
			return s.Name.Name
		case *ast.ValueSpec:
			return s.Names[0].Name
		}
	}
	return ""
}

// variableOf returns the variable that a declaration declares, or nil.
func variableOf(decl ast.Decl) *ast.ValueSpec {
	if d, ok := decl.(*ast.GenDecl); ok && d.Tok == token.VAR && len(d.Specs) == 1 {
		return d.Specs[0].(*ast.ValueSpec)
	}
	return nil
}

// typeOf returns the type of a variable, if its declaration shows it.
func typeOf(variable *ast.ValueSpec) ast.Expr {
	if variable.Type != nil {
		return variable.Type
	}
	switch value := ast.Unparen(variable.Values[0]).(type) {
	case *ast.CompositeLit:
		return value.Type
	case *ast.StarExpr:
		if call, ok := value.X.(*ast.CallExpr); ok {
			if pointer, ok := ast.Unparen(call.Fun).(*ast.StarExpr); ok {
				return pointer.X
			}
		}
	case *ast.CallExpr:
		if name, ok := value.Fun.(*ast.Ident); ok && basicType(name.Name) != nil {
			return name
		}
	}
	return nil
}

// checkTypes gives types to the declarations. Imports, initializers and bodies are
// left out, so errors are expected, and only make a type invalid.
func (f *File) checkTypes() {
	outline := &ast.File{Name: f.syntax.Name, FileStart: f.syntax.FileStart, FileEnd: f.syntax.FileEnd}
	f.variableTypes = map[string]ast.Expr{}
	for _, decl := range f.syntax.Decls {
		if variable := variableOf(decl); variable != nil && typeOf(variable) != nil {
			f.variableTypes[NameOf(decl)] = typeOf(variable)
			decl = &ast.GenDecl{Tok: token.VAR, Specs: []ast.Spec{&ast.ValueSpec{Names: variable.Names, Type: typeOf(variable)}}}
		} else if d, ok := decl.(*ast.GenDecl); ok && d.Tok != token.TYPE {
			continue
		}
		outline.Decls = append(outline.Decls, decl)
	}
	config := types.Config{IgnoreFuncBodies: true, Sizes: f.Sizes, Error: func(error) {}}
	f.checked, _ = config.Check("", f.fset, []*ast.File{outline}, nil)
}

func (f *File) readMarks(function *ast.FuncDecl) {
	if strings.Contains(function.Name.Name, nameMarker) {
		if qualified, ok := function.Type.Params.List[0].Type.(*ast.StarExpr).X.(*ast.SelectorExpr); ok {
			f.Libc = types.ExprString(qualified.X) + "."
		}
	}
	for n := range ast.Preorder(function) {
		call, ok := n.(*ast.CallExpr)
		if !ok || len(call.Args) < 2 {
			continue
		}
		switch callee, _ := call.Fun.(*ast.Ident); {
		case callee == nil:
		case strings.Contains(callee.Name, bodyMarker):
			mark := markIn(call.Args[1])
			f.stubs[function] = mark
			f.names[mark] = function.Name.Name
		case strings.Contains(callee.Name, nameMarker):
			name := types.ExprString(operand(call.Args[2]))
			f.names[markIn(call.Args[1])] = name
			f.Names.Reserve(name)
			if qualifier, _, ok := strings.Cut(name, "."); ok {
				f.qualifiers[qualifier] = true
			}
		}
	}
	delete(f.names, 0)
}

func markIn(e ast.Expr) Mark {
	mark, _ := strconv.Atoi(types.ExprString(operand(e)))
	return mark
}

// operand strips conversions, and the taking of an address.
func operand(e ast.Expr) ast.Expr {
	switch x := ast.Unparen(e).(type) {
	case *ast.CallExpr:
		return operand(x.Args[0])
	case *ast.UnaryExpr:
		return operand(x.X)
	default:
		return x
	}
}

// Name returns the Go name of what has the mark, or "" if ccgo left it out. The
// name starts with Undefined if nothing defines it.
func (f *File) Name(m Mark) string {
	// For a builtin that libc lacks, ccgo writes a qualifier that it never imports.
	name := f.names[m]
	if qualifier, rest, ok := strings.Cut(name, "."); ok && !f.Names.inFile[qualifier] {
		if _, builtin, ok := strings.Cut(rest, "__builtin_"); ok {
			return Undefined + "__builtin_" + builtin
		}
	}
	return name
}

// InLibc returns a reference to a declaration of libc.
func (f *File) InLibc(name string) gotree.Expr { return gotree.Qualified(f.Libc + name) }

// LibcName returns the Go name of a function of the C library, or "".
func (f *File) LibcName(name string) string {
	if goName := f.library.goName(name); goName != "" {
		return f.Libc + goName
	}
	return ""
}

// Type returns the Go type that has the mark, or nil.
func (f *File) Type(m Mark) types.Type { return f.types[m] }

// Variable returns the type of a variable of the file, or nil if that is not known.
func (f *File) Variable(name string) types.Type {
	if v, ok := f.checked.Scope().Lookup(name).(*types.Var); ok && f.isValid(v.Type()) {
		return v.Type()
	}
	return nil
}

func (f *File) isValid(t types.Type) bool {
	switch x := t.Underlying().(type) {
	case *types.Basic:
		return x.Kind() != types.Invalid
	case *types.Array:
		return x.Len() >= 0 && f.isValid(x.Elem())
	case *types.Struct:
		if _, known := f.validStructs[x]; !known {
			isInvalid := func(field *types.Var) bool { return !f.isValid(field.Type()) }
			f.validStructs[x] = !slices.ContainsFunc(slices.Collect(x.Fields()), isInvalid)
		}
		return f.validStructs[x]
	}
	return false
}

// Signature is the Go type of a C function, less its first parameter.
type Signature struct {
	Params []types.Type
	// Result is nil if there is none.
	Result types.Type
	// NamesVarargs is set if the last parameter has a name that variable arguments get.
	NamesVarargs bool
}

// Signature returns the type of a function of the file or of libc, or nil if that is not known.
func (f *File) Signature(name string) *Signature {
	if rest, ok := strings.CutPrefix(name, f.Libc); ok && f.Libc != "" {
		return f.library.signature(rest)
	}
	function, ok := f.checked.Scope().Lookup(name).(*types.Func)
	if !ok || function.Signature().Params().Len() == 0 {
		return nil
	}
	sig := &Signature{}
	for _, param := range slices.Collect(function.Signature().Params().Variables())[1:] {
		sig.Params = append(sig.Params, param.Type())
		sig.NamesVarargs = isVarargsName(param.Name())
	}
	for result := range function.Signature().Results().Variables() {
		sig.Result = result.Type()
	}
	return sig
}

func isVarargsName(name string) bool { return name == "va" || name == "args" }
