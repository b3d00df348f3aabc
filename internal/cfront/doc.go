// Package cfront reads C files as one program: as IR, and as the text with stubs for the bodies
// from which ccgo makes the Go declarations.
//
// For each unit, package source parses, sema checks and builds a tree, lower makes IR of that,
// and outline spells its types.
// This package runs them, and links the units' names.
package cfront
