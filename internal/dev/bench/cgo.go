package main

// This file builds a library with gcc, behind a cgo package that has the signatures of levcc's. So one driver serves both.

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/dev/corpus"
)

const useFreeOfC = `package main

import "levcc.scratch/lib"

func init() { free = lib.Xfree }
`

// buildWithCgo takes the signatures from a module that levcc has translated.
func (s *settings) buildWithCgo(m, translated module, p corpus.Package, sources []string) error {
	if err := s.setUp(m, p); err != nil {
		return err
	}
	driver, err := os.ReadFile(s.Driver(p)[0])
	if err != nil {
		return err
	}
	syntax, err := parser.ParseFile(token.NewFileSet(), translated.translation(), nil, parser.SkipObjectResolution)
	if err != nil {
		return err
	}
	if err := m.run(slices.Concat([]string{"gcc", "-O2", "-w", "-c"}, sources)...); err != nil {
		return err
	}
	objects, err := filepath.Glob(m.path("*.o"))
	err = errors.Join(err, os.WriteFile(m.translation(), []byte(cgoPackage(syntax, string(driver), objects)), 0o644),
		os.WriteFile(m.path("free.go"), []byte(useFreeOfC), 0o644))
	if err != nil {
		return err
	}
	return m.link()
}

// bridge is a cgo package in the making.
type bridge struct {
	// aliases maps the name of a type to the one that it stands for.
	aliases   map[string]string
	inC, inGo strings.Builder
}

// cgoPackage has the functions of the translation that the driver calls. They take and return only numbers.
func cgoPackage(translation *ast.File, driver string, objects []string) string {
	b := &bridge{aliases: map[string]string{}}
	for node := range ast.Preorder(translation) {
		if spec, ok := node.(*ast.TypeSpec); ok {
			b.aliases[spec.Name.Name] = types.ExprString(spec.Type)
		}
	}
	b.add("free", []string{"uintptr"}, nil)
	called := regexp.MustCompile(`lib\.X\w+`).FindAllString(driver, -1)
	for _, decl := range translation.Decls {
		if f, ok := decl.(*ast.FuncDecl); ok && slices.Contains(called, "lib."+f.Name.Name) {
			b.add(f.Name.Name[1:], b.basicTypes(f.Type.Params)[1:], b.basicTypes(f.Type.Results))
		}
	}
	const form = "package lib\n\n/*\n#cgo LDFLAGS: %s -lm\n#include <stdint.h>\ntypedef float float32_t;\ntypedef double float64_t;\n%s*/\nimport \"C\"\n\nimport \"modernc.org/libc\"\n%s"
	return fmt.Sprintf(form, strings.Join(objects, " "), &b.inC, &b.inGo)
}

func (b *bridge) basicTypes(list *ast.FieldList) (names []string) {
	if list == nil {
		return nil
	}
	for _, field := range list.List {
		name := types.ExprString(field.Type)
		for b.aliases[name] != "" {
			name = b.aliases[name]
		}
		names = append(names, slices.Repeat([]string{name}, max(len(field.Names), 1))...)
	}
	return names
}

// add declares the function under another name in C, so that its types need not be the header's.
func (b *bridge) add(name string, params, results []string) {
	var inC, inGo, args []string
	for i, t := range params {
		inC = append(inC, t+"_t")
		inGo = append(inGo, fmt.Sprintf("a%d %s", i, t))
		args = append(args, fmt.Sprintf("C.%s_t(a%d)", t, i))
	}
	resultInC := "void"
	body := fmt.Sprintf("C.c_%s(%s)", name, strings.Join(args, ", "))
	for _, t := range results {
		resultInC = t + "_t"
		body = fmt.Sprintf("return %s(%s)", t, body)
	}
	fmt.Fprintf(&b.inC, "%s c_%s(%s) __asm__(%[2]q);\n", resultInC, name, strings.Join(inC, ", "))
	fmt.Fprintf(&b.inGo, "\nfunc X%s(_ *libc.TLS, %s) %s { %s }\n", name, strings.Join(inGo, ", "), strings.Join(results, ""), body)
}
