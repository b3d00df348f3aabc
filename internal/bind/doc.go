// Package bind writes the Go package through which a translated library is called. docs/bind.md describes that package.
//
// It gets the headers from the front end, the translation as text, and for each parameter the [Facts] that the analysis has proved.
// Names and types only suggest a parameter's form. Whether Go's memory may go in is decided by the facts alone.
//
// In the text that it writes, its own names start with an underscore, and no name that comes from C does.
package bind
