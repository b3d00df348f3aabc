// Package stub is where levcc's function bodies meet ccgo's declarations.
//
// ccgo compiles and links the program with a stub in place of each body. Stubs,
// and the variables, functions and types that the bodies need, carry numbers
// called marks. [Read] finds the marks in ccgo's output, which tells their Go
// names and types, and [File.Splice] puts the bodies in.
package stub

import (
	"fmt"
	"strings"
)

// Mark numbers something in the stubs. Zero is no mark.
type Mark = int

// ccgo may add a prefix and a number to each of these names.
const (
	// bodyMarker is what a linker reports of an object that has only stubs.
	bodyMarker = "__levcc_must_link_this"
	nameMarker = "__levcc_marked"
	typeMarker = "__levcc_typed_"
	indexName  = "__levcc_marks"
)

// Undefined is the prefix under which ccgo is told to write names that nothing defines.
const Undefined = "__levcc_undefined_"

// Prologue declares the markers. Unless they are defined, the stubs do not link.
func Prologue(defined bool) string {
	if defined {
		return "static void " + bodyMarker + "(int __levcc_n) {}\nstatic void " + nameMarker + "(int __levcc_n, void *__levcc_p) {}\n"
	}
	return "void " + bodyMarker + "(int), " + nameMarker + "(int, void *);\n"
}

// Explains reports whether an error of ccgo's linker is about stubs that are not meant for it.
func Explains(err error) bool { return strings.Contains(err.Error(), bodyMarker) }

// Body returns the statement that marks a stub.
func Body(m Mark) string { return fmt.Sprintf("%s(%d);", bodyMarker, m) }

// Name returns the statement that marks a variable or a function.
func Name(m Mark, name string) string {
	return fmt.Sprintf("%s(%d, (void *)&%s);", nameMarker, m, name)
}

// Pin returns a statement that keeps ccgo's --goptr from changing the type of a parameter.
func Pin(parameter string) string {
	return fmt.Sprintf("%s(0, (void *)(long)%s);", nameMarker, parameter)
}

// Type returns the declaration that marks a type.
func Type(m Mark, name string) string { return fmt.Sprintf("\nstatic %s %s%d_;", name, typeMarker, m) }

// Index returns a function that holds statements from Name.
func Index(statements string) string {
	return "\nstatic void " + indexName + "(void) {\n" + statements + "}\n"
}
