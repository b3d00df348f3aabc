package ccgoargs

import (
	"encoding/binary"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/host/portable"
)

// machine turns what the C compiler says of its own machine into the target's macros and headers.
type machine struct {
	command *Command
	library *library
	target  portable.Target
	// libcDir holds libc's headers, if it has any for the target.
	libcDir string
	// compiler is the macros that it predefines, and corrected what they are on the target, special instructions aside.
	compiler, corrected portable.Macros
	// systemDirs is where the system's headers are searched.
	systemDirs []string
	// changesChar is set if a flag gives char the other sign than the target does.
	changesChar bool
}

func (m *machine) findLibcHeaders() (err error) {
	c := m.command
	hasOwnHeaders := c.Has("-nostdinc") && c.Has("-isystem")
	if c.Hosted() && m.library.hasHeaders() && !hasOwnHeaders {
		m.libcDir, err = m.library.headers(c.GOOS, c.GOARCH)
	}
	return err
}

func (m *machine) isCorrected() bool { return !m.command.Has(HostMacros) }

func (m *machine) isOtherSystem() bool {
	return m.isCorrected() && m.target.IsOtherSystem(m.compiler)
}

func (m *machine) isOtherProcessor() bool {
	return m.isCorrected() && m.target.IsOtherProcessor(m.compiler)
}

func (m *machine) lacksHeaders() bool {
	return m.isOtherSystem() && m.libcDir == "" && !m.command.Has("-nostdinc")
}

// describe sets the macros, and the sign of char.
func (m *machine) describe(config *cc.Config) {
	c := m.command
	usualSign := config.ABI.SignedChar
	for _, o := range c.Options {
		if o.Name == SignedChar || o.Name == UnsignedChar {
			config.ABI.SignedChar = o.Name == SignedChar
		}
	}
	m.changesChar = config.ABI.SignedChar != usualSign
	m.target = portable.Target{
		GOOS: c.GOOS, GOARCH: c.GOARCH, PointerSize: config.ABI.Types[cc.Ptr].Size,
		IsBigEndian: config.ABI.ByteOrder == binary.BigEndian, IsCharUnsigned: !config.ABI.SignedChar,
	}
	m.compiler = portable.ParseMacros(config.Predefined)
	m.corrected = m.compiler
	if m.isCorrected() {
		m.corrected = m.target.Macros(m.compiler)
		config.Predefined = m.corrected.WithoutExtensions().String()
	}
}

// hostDirs returns the directories of the C compiler's own search.
func hostDirs(config *cc.Config) []string {
	return slices.Concat(config.HostIncludePaths, config.HostSysIncludePaths)
}

// orderHeaders sets the search as gcc does, with libc's headers before the system's.
func (m *machine) orderHeaders(config *cc.Config) error {
	c := m.command
	if err := m.findSystemDirs(config); err != nil {
		return err
	}
	// As under gcc, a flag does not move a system directory forward. That would put the host's libc before ours.
	userDirs, userSystemDirs := filepath.SplitList(os.Getenv("CPATH")), filepath.SplitList(os.Getenv("C_INCLUDE_PATH"))
	standard := append(withoutDirs(hostDirs(config), slices.Concat(userDirs, userSystemDirs)), "/usr/include")
	system := slices.Concat(c.All("-isystem"), userSystemDirs)
	var own, moved []string
	for _, dir := range slices.Concat(withoutDirs(slices.Concat(c.All("-I"), userDirs), system), system) {
		if dir == "" || hasDir(own, dir) {
			continue
		}
		if hasDir(standard, dir) && (m.libcDir != "" || m.lacksHeaders()) {
			moved = append(moved, dir)
		} else {
			own = append(own, dir)
		}
	}
	// cc joins even an absolute name to each directory.
	const root = "/"
	config.SysIncludePaths = slices.Concat(own, withoutDirs(m.systemDirs, own), withoutDirs(moved, m.systemDirs), c.All("-idirafter"), []string{root})
	config.IncludePaths = slices.Concat([]string{""}, c.All("-iquote"), config.SysIncludePaths)
	return nil
}

func (m *machine) findSystemDirs(config *cc.Config) error {
	if m.libcDir != "" {
		m.systemDirs = []string{m.libcDir}
	}
	if m.command.Has("-nostdinc") {
		return nil
	}
	// gcc's own headers for x86 only declare. Those for other processors refuse, or need special types.
	hasHarmlessIntrinsics := m.compiler.Has("__x86_64__") && !m.compiler.Has("__clang__") && !m.isOtherProcessor() && !m.isOtherSystem() && m.target.GOOS != "windows"
	if m.isCorrected() && !hasHarmlessIntrinsics {
		// Without a cache, only a unit that includes one fails.
		_ = m.addSystemDir(portable.NoIntrinsics())
	}
	if m.lacksHeaders() {
		linux, _ := m.library.headers("linux", "amd64")
		if err := m.addSystemDir(portable.CommonHeaders(linux)); err != nil {
			return err
		}
	}
	for _, dir := range hostDirs(config) {
		switch {
		case holds(dir, "stdarg.h") && !holds(dir, "stdio.h"):
			// These come with the compiler.
		case m.isOtherSystem():
			continue
		case m.isOtherProcessor() && m.libcDir != "" && holds(dir, "asm/unistd.h") && !holds(dir, "stdio.h"):
			_ = m.addSystemDir(portable.KernelHeaders())
			continue
		}
		m.systemDirs = append(m.systemDirs, dir)
	}
	return nil
}

func (m *machine) addSystemDir(dir string, err error) error {
	if err == nil {
		m.systemDirs = append(m.systemDirs, dir)
	}
	return err
}

func holds(dir, file string) bool {
	_, err := os.Stat(filepath.Join(dir, file))
	return err == nil
}

func hasDir(list []string, dir string) bool {
	wanted, err := os.Stat(dir)
	return err == nil && slices.ContainsFunc(list, func(other string) bool {
		info, err := os.Stat(other)
		return err == nil && os.SameFile(info, wanted)
	})
}

func withoutDirs(list, others []string) []string {
	return slices.DeleteFunc(slices.Clone(list), func(dir string) bool { return hasDir(others, dir) })
}

// ChangesChar reports whether char has the other sign than ccgo gives it.
func (p *Parser) ChangesChar() bool { return p.machine.changesChar }

// CcgoFlags returns the flags under which ccgo compiles what p has preprocessed. Its macros
// for special instructions stay, since they are only constants of the output by then.
func (p *Parser) CcgoFlags() []string {
	m := p.machine
	var args []string
	removed, added := m.compiler.Changes(m.corrected)
	for _, name := range removed {
		args = append(args, "--predef", "#undef "+name)
	}
	for definition := range strings.Lines(added.String()) {
		args = append(args, "--predef", strings.TrimSpace(definition))
	}
	args = append(args, m.command.CompileFlags().ForCcgo().Without("-include").Args()...)
	if m.libcDir != "" {
		// This spares ccgo a search for them.
		args = append(args, "-isystem", m.libcDir, "-D_GNU_SOURCE")
	}
	return args
}

// PreprocessorFlags returns those that make the C compiler preprocess as p does, if they follow the flags of p's own line.
func (p *Parser) PreprocessorFlags() []string {
	m := p.machine
	args := []string{"-nostdinc", "-D__CCGO__"}
	if m.libcDir != "" {
		args = append(args, "-D_GNU_SOURCE")
	}
	for _, dir := range m.systemDirs {
		args = append(args, "-isystem", dir)
	}
	removed, added := m.compiler.Changes(portable.ParseMacros(p.config.Predefined))
	for _, name := range removed {
		args = append(args, "-U"+name)
	}
	for _, name := range slices.Sorted(maps.Keys(added)) {
		args = append(args, "-D"+name+strings.Replace(added[name], " ", "=", 1))
	}
	return args
}

// HeaderAdvice says how to get the target's headers.
func (p *Parser) HeaderAdvice() string {
	compilers := "--cpp='zig cc'"
	if p.GOOS == "windows" && p.GOARCH == "amd64" {
		compilers += " or --cpp=x86_64-w64-mingw32-gcc"
	}
	return "levcc has no headers of " + p.GOOS + ", and declares only what is the same on all systems; name a cross compiler that has them, as with " + compilers
}
