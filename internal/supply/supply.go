// Package supply has C for common functions that modernc.org/libc lacks. The front end reads
// it as one more unit, and translates only the functions that the program reaches.
//
// In that C, supply_NAME stands for a function that libc lacks. wrap_NAME takes the place of one
// that libc has, in the programs that need that: an aligned block, for one, needs its own realloc.
package supply

import (
	"embed"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

//go:embed source
var sources embed.FS

// File is the name of the unit, as messages show it.
const File = "levcc_libc.c"

// Program says what to supply.
type Program struct {
	GOOS, GOARCH string
	// HasMain is set if the Go package is a program whose main is the C's.
	HasMain bool
	// Undefined lists the functions that the program leaves to libc, and InLibc tells which libc has.
	Undefined []string
	InLibc    func(name string) bool
	// OwnsAllocator is set if malloc or free is not libc's.
	OwnsAllocator bool
}

// Unit is C that defines only static functions.
type Unit struct {
	Text []byte
	// Functions maps names of the C library to the functions of Text that stand for them.
	Functions map[string]string
}

// part is a source file. Each may use those before it.
type part struct {
	name string
	// systems lists those that it serves, or is empty for all. "linux" is any libc made from musl.
	systems string
	// wrapsFor lists the functions whose use brings in its wrappers.
	wrapsFor string
}

func parts() []part {
	return []part{
		{name: "common"},
		{name: "aligned", wrapsFor: "posix_memalign aligned_alloc memalign valloc"},
		{name: "random"},
		{name: "classes", systems: "windows"},
		{name: "waiting"},
		{name: "once"},
		// On Windows, the static initializer is not zeros.
		{name: "rwlock", systems: "linux darwin freebsd"},
		{name: "locks", systems: "linux"},
		{name: "shared", systems: "linux", wrapsFor: "pthread_mutexattr_setpshared pthread_mutexattr_setrobust pthread_condattr_setpshared"},
		{name: "attributes", systems: "linux", wrapsFor: "pthread_attr_getstacksize"},
		{name: "threads", systems: "linux"},
		{name: "system", systems: "linux"},
	}
}

// systemCalls holds the numbers of those that the C makes. On 32 bits, futex is the one with 64-bit times.
type systemCalls struct{ futex, gettid, getcpu int }

// linuxCalls returns zeros for an architecture whose libc is not made from musl.
func linuxCalls(goarch string) systemCalls {
	switch goarch {
	case "amd64":
		return systemCalls{202, 186, 309}
	case "386":
		return systemCalls{422, 224, 318}
	case "arm":
		return systemCalls{422, 224, 345}
	case "arm64", "loong64", "riscv64":
		return systemCalls{98, 178, 168}
	case "ppc64le":
		return systemCalls{221, 207, 302}
	case "s390x":
		return systemCalls{238, 236, 311}
	}
	return systemCalls{}
}

// For returns what the program needs. It has no functions if that is nothing.
func For(p Program) Unit {
	calls := linuxCalls(p.GOARCH)
	system := p.GOOS
	if system == "linux" && calls.futex == 0 {
		system = "other"
	}
	unit := Unit{Functions: map[string]string{}}
	unit.Text = fmt.Appendf(nil, "#define SYS_FUTEX %d\n#define SYS_GETTID %d\n#define SYS_GETCPU %d\n", calls.futex, calls.gettid, calls.getcpu)
	unit.define("ON_LINUX", system == "linux")
	unit.define("ON_DARWIN", system == "darwin")
	unit.define("HAS_MAIN", p.HasMain)
	for _, part := range parts() {
		if part.systems == "" || slices.Contains(strings.Fields(part.systems), system) {
			unit.add(part, p)
		}
	}
	return unit
}

func (u *Unit) define(macro string, isSet bool) {
	value := 0
	if isSet {
		value = 1
	}
	u.Text = fmt.Appendf(u.Text, "#define %s %d\n", macro, value)
}

// add appends a part, and takes from it what the program needs.
func (u *Unit) add(part part, p Program) {
	text, err := sources.ReadFile("source/" + part.name + ".c")
	if err != nil {
		panic(err)
	}
	// The aligned blocks lie in pages of libc's allocator.
	isUsable := part.name != "aligned" || !p.OwnsAllocator
	supplied := definitions(text, "supply_")
	isNeeded := func(name string) bool {
		return isUsable && slices.Contains(p.Undefined, name) && (supplied[name] == "" || !p.InLibc(name))
	}
	for name, function := range supplied {
		if isNeeded(name) {
			u.Functions[name] = function
		}
	}
	wraps := slices.ContainsFunc(strings.Fields(part.wrapsFor), isNeeded)
	for name, function := range definitions(text, "wrap_") {
		if wraps && slices.Contains(p.Undefined, name) {
			u.Functions[name] = function
		}
	}
	u.define("WRAPS_"+strings.ToUpper(part.name), wraps)
	u.Text = fmt.Appendf(u.Text, "#line 1 \"levcc_%s.c\"\n%s", part.name, text)
}

// definitions returns the functions whose names have a prefix, by the rest of their names.
func definitions(text []byte, prefix string) map[string]string {
	functions := map[string]string{}
	for _, match := range regexp.MustCompile(`\nstatic [^(\n]*\b(`+prefix+`(\w+))\(`).FindAllSubmatch(text, -1) {
		functions[string(match[2])] = string(match[1])
	}
	return functions
}
