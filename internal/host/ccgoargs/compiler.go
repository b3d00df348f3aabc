package ccgoargs

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/kballard/go-shellquote"
	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/host/cache"
	"github.com/levcc/levcc/internal/host/environment"
	"github.com/levcc/levcc/internal/host/portable"
)

// WrapCompiler lets --cpp, or else CC, be a command of several words, such as "zig cc". ccgo
// takes one word, so --cpp becomes a script in the cache.
func (c *Command) WrapCompiler() error {
	command := cmp.Or(strings.TrimSpace(c.Last("--cpp")), os.Getenv("CCGO_CPP"), environment.Get("CC"))
	words, unreadable := shellquote.Split(command)
	if unreadable != nil || len(words) < 2 || isProgram(command) {
		return nil //nolint:nilerr // ccgo passes over a compiler that it cannot find
	}
	isZig := strings.TrimSuffix(filepath.Base(words[0]), ".exe") == "zig"
	if !isZig && !c.Has("--cpp") {
		// A launcher or flags in CC are the build's affair.
		return nil
	}
	program, err := exec.LookPath(words[0])
	if err == nil {
		words[0], err = filepath.Abs(program)
	}
	if err != nil {
		return fmt.Errorf("the C compiler %s is not on the PATH", words[0])
	}
	if isZig && !strings.Contains(command, "-target") {
		words = append(words, "-target", c.zigTarget())
	}
	// zig searches the target's headers only if it knows that the standard input is C.
	const nameLanguage = `case " $* " in *" -E - "*) set -- -x c "$@" ;; esac`
	name, script := "cross-cc", "#!/bin/sh\n"+nameLanguage+"\nexec "+shellquote.Join(words...)+" \"$@\"\n"
	if runtime.GOOS == "windows" {
		name, script = "cross-cc.bat", `@"`+strings.Join(words, `" "`)+"\" -x c %*\r\n"
	}
	dir, err := cache.Files("compiler", map[string]string{name: script}, 0o755)
	c.Options = append(c.Without("--cpp").Options, Option{"--cpp", filepath.Join(dir, name)})
	return err
}

func isProgram(name string) bool {
	_, err := exec.LookPath(name)
	return err == nil
}

func (c *Command) zigTarget() string {
	processors := map[string]string{"amd64": "x86_64", "386": "x86", "arm64": "aarch64", "ppc64le": "powerpc64le", "loong64": "loongarch64"}
	systems := map[string]string{"darwin": "macos", "windows": "windows-gnu"}
	return cmp.Or(processors[c.GOARCH], c.GOARCH) + "-" + cmp.Or(systems[c.GOOS], c.GOOS)
}

// Compiler returns the host's C compiler that ccgo asks for its macros.
func (c *Command) Compiler() string {
	for _, name := range []string{strings.TrimSpace(c.Last("--cpp")), os.Getenv("CCGO_CPP"), environment.Get("CC"), "cc"} {
		if isProgram(name) {
			return name
		}
	}
	return "gcc"
}

// CompilerSetting returns the variable that names the compiler, if a flag does. cc reads that only from the environment.
func (c *Command) CompilerSetting() []string {
	compiler := cmp.Or(strings.TrimSpace(c.Last("--cpp")), os.Getenv("CCGO_CPP"))
	if compiler == "" {
		return nil
	}
	return []string{"CC=" + compiler}
}

func (c *Command) probeCompiler(defines []string) (*cc.Config, error) {
	var args []string
	for _, o := range c.Options {
		switch o.Name {
		case "-ffreestanding", "-fno-builtin", "-mlong-double-64", "-nostdinc", "-pthread":
			args = append(args, o.Name)
		}
	}
	for _, flag := range slices.Concat(defines, c.prefixed("-U")) {
		// Such a flag takes effect later, and does not make the compiler another.
		name, _, _ := strings.Cut(flag[len("-D"):], "=")
		if !portable.Identifies(name) {
			args = append(args, flag)
		}
	}
	if c.Has("-O") {
		args = append(args, "-O"+c.Last("-O"))
	}
	if c.Has("-std") {
		args = append(args, "-std="+c.Last("-std"))
	}
	longDouble := cc.LongDouble64Flag(c.GOOS, c.GOARCH)
	if longDouble != "" {
		args = append(args, longDouble)
	}
	if c.GOOS == "windows" && (c.GOARCH == "386" || c.GOARCH == "amd64") {
		for feature := range strings.FieldsSeq(windowsDisabledFeatures) {
			args = append(args, "-mno-"+feature)
		}
	}

	var config *cc.Config
	err := environment.With(c.CompilerSetting(), func() (err error) {
		config, err = cc.NewConfig(c.GOOS, c.GOARCH, args...)
		return err
	})
	if err != nil {
		return nil, explainProbe(err)
	}
	if longDouble == "" {
		err = config.AdjustLongDouble()
	}
	return config, err
}

const windowsDisabledFeatures = "3dnow abm aes avx avx2 avx512cd avx512er avx512f avx512pf bmi bmi2 f16c fma fma4 " +
	"fsgsbase lwp lzcnt mmx pclmul popcnt prefetchwt1 rdrnd sha sse sse2 sse3 sse4.1 sse4.2 sse4a ssse3 tbm xop"

func explainProbe(err error) error {
	for _, name := range []string{environment.Get("CC"), "cc", "gcc"} {
		if isProgram(name) {
			return err
		}
	}
	return errors.New("no C compiler found: ccgo asks one for its predefined macros; install gcc or clang, or set CC")
}
