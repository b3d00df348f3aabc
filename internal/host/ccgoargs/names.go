package ccgoargs

import (
	"slices"
	"strings"
)

// Linkage picks the prefix that ccgo puts before a C name.
type Linkage string

// The values are the flags that set the prefixes.
const (
	External    Linkage = "--prefix-external"
	Static      Linkage = "--prefix-static-internal"
	StaticLocal Linkage = "--prefix-static-none"
)

// GoName returns what ccgo calls a C symbol, unless that name is taken.
func (c *Command) GoName(name string, linkage Linkage) string { return c.Last(string(linkage)) + name }

// CNames returns the C names of that linkage for which ccgo may write goName. It
// numbers a name that is taken: by another static, or, without a prefix, by Go.
func (c *Command) CNames(goName string, linkage Linkage) []string {
	prefix := c.Last(string(linkage))
	name, ok := strings.CutPrefix(strings.TrimSuffix(goName, "__ccgo_gp"), prefix)
	if !ok {
		return nil
	}
	names := []string{name}
	for stem := strings.TrimRight(name, "0123456789"); len(name) > len(stem) && (linkage != External || prefix == ""); {
		name = name[:len(name)-1]
		names = append(names, name)
	}
	return names
}

// Wrapped returns the name that a unit's use of an undefined one means, given the names of --wrap.
func Wrapped(name string, wrapped []string) string {
	if slices.Contains(wrapped, name) {
		return "__wrap_" + name
	}
	real, isReal := strings.CutPrefix(name, "__real_")
	if isReal && slices.Contains(wrapped, real) {
		return real
	}
	return name
}
