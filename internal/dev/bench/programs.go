package main

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/levcc/levcc/internal/dev/corpus"
)

const (
	native = "gcc"
	stock  = "none"
)

// measurement is one build of one program.
type measurement struct {
	executable   string
	failure      error
	times        []time.Duration
	instructions int64
}

// result is all builds of one program, by mode.
type result struct {
	corpus.Program
	builds map[string]*measurement
}

func (s *settings) suite() ([]corpus.Program, error) {
	lua, luaErr := s.Lua()
	pcre, pcreErr := s.PCRE2()
	inflate, inflateErr := s.decompression()
	libraries, librariesErr := s.Libraries()
	all := slices.Concat([]corpus.Program{s.Zlib(), inflate, lua, s.SQLite(), pcre, s.QuickJS()}, libraries, s.CompCert(), s.MIR(), s.Kernels())
	var makeErr, hmmerErr error
	// It comes from Debian's mirror, so it must be asked for.
	if hmmer := (corpus.Program{Name: "hmmer", Group: "paper"}); s.only.String() != "" && s.picks(hmmer) {
		hmmer, hmmerErr = s.HMMER()
		all = append(all, hmmer)
	}
	// It repeats another program, so it must not count in the usual mean.
	if made := (corpus.Program{Name: "zlib-make", Group: "make"}); s.only.String() != "" && s.picks(made) {
		made, makeErr = s.zlibByMake(made)
		all = append(all, made)
	}
	return slices.DeleteFunc(all, func(p corpus.Program) bool { return !s.picks(p) }), errors.Join(luaErr, pcreErr, inflateErr, librariesErr, makeErr, hmmerErr)
}

// zlibByMake makes p minigzip, linked with the archive that zlib's own build gives.
func (s *settings) zlibByMake(p corpus.Program) (corpus.Program, error) {
	dir := filepath.Join(s.Work, p.Name)
	p.Stdin = s.Zlib().Stdin
	p.Sources = []string{filepath.Join(dir, "test", "minigzip.c"), "-I" + dir, filepath.Join(dir, "libz.a")}
	if s.reuse {
		return p, nil
	}
	if err := errors.Join(os.RemoveAll(dir), os.CopyFS(dir, os.DirFS(s.ZlibDir()))); err != nil {
		return p, err
	}
	return p, command("sh", "-c", `cd "$0" && "$1" -exec sh -c 'sh ./configure --static && make libz.a'`, dir, s.levcc)
}

// decompression is minigzip on several compressed copies of its usual input.
func (s *settings) decompression() (corpus.Program, error) {
	const copies = 8
	p := s.Zlib()
	text, err := os.ReadFile(p.Stdin)
	if err != nil {
		return p, err
	}
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	_, err = writer.Write(text)
	p.Name = "zlib-decompress"
	p.Args = []string{"-d"}
	p.Stdin = filepath.Join(s.Work, "input.gz")
	return p, errors.Join(err, writer.Close(), os.WriteFile(p.Stdin, bytes.Repeat(packed.Bytes(), copies), 0o644))
}

func (s *settings) build(p corpus.Program, mode string) (string, error) {
	key := sha256.Sum256([]byte(strings.Join(p.Sources, " ")))
	executable := filepath.Join(s.Work, fmt.Sprintf("%s.%x.%s", p.Name, key[:2], mode))
	if s.canReuse(executable, mode) && (s.reuse || p.Group != "kernel") {
		return executable, nil
	}
	if mode == native {
		return executable, command("gcc", slices.Concat([]string{"-O2", "-w", "-o", executable}, p.Sources, []string{"-lm"})...)
	}
	return executable, command(s.levcc, append([]string{"build", "-o", executable}, s.arguments(p, mode)...)...)
}

// canReuse reports whether an earlier run has left the executable, and levcc's changes since do not matter.
func (s *settings) canReuse(executable, mode string) bool {
	_, err := os.Stat(executable)
	return err == nil && (s.reuse || mode == native || mode == stock)
}

func (s *settings) arguments(p corpus.Program, mode string) []string {
	if mode == stock {
		return slices.Concat([]string{"-pta=" + mode}, p.StockFlags, p.Flags, p.Sources)
	}
	return slices.Concat([]string{"-pta=" + mode}, s.flags, p.Flags, p.Sources)
}

// execute runs a program behind the given wrapper command, and returns a digest
// of its output and exit status.
func execute(p corpus.Program, executable string, wrapper ...string) (digest string, cpu time.Duration, stderr string, err error) {
	line := slices.Concat(wrapper, []string{executable}, p.Args)
	cmd := exec.Command(line[0], line[1:]...)
	cmd.Dir = p.Dir
	if p.Stdin != "" {
		input, err := os.Open(p.Stdin)
		if err != nil {
			return "", 0, "", err
		}
		defer func() { _ = input.Close() }()
		cmd.Stdin = input
	}
	var messages bytes.Buffer
	hash := sha256.New()
	cmd.Stdout, cmd.Stderr = hash, &messages
	if len(wrapper) > 0 {
		cmd.Env = append(os.Environ(), "GODEBUG=asyncpreemptoff=1", "GOMAXPROCS=1", "GOGC=off")
	}
	if err := cmd.Run(); cmd.ProcessState == nil {
		return "", 0, "", err
	}
	state := cmd.ProcessState
	return fmt.Sprintf("%x %d", hash.Sum(nil), state.ExitCode()), state.UserTime() + state.SystemTime(), messages.String(), nil
}

func countInstructions(p corpus.Program, executable, expected string) (int64, error) {
	digest, _, log, err := execute(p, executable, "valgrind", "--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file="+os.DevNull)
	m := regexp.MustCompile(`I +refs: +([\d,]+)`).FindStringSubmatch(log)
	if err != nil || m == nil {
		return 0, errors.Join(err, fmt.Errorf("valgrind gave no count: %s", log))
	}
	if digest != expected {
		return 0, fmt.Errorf("under valgrind, the output or status of %s differs\n%s", filepath.Base(executable), log)
	}
	return strconv.ParseInt(strings.ReplaceAll(m[1], ",", ""), 10, 64)
}

// errBaseline marks a program that stock ccgo cannot build or run.
var errBaseline = errors.New("stock ccgo fails")

// buildAll makes every executable first, so that nothing builds during the timing.
func (s *settings) buildAll(programs []corpus.Program) ([]*result, error) {
	var results []*result
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, p := range programs {
		r := &result{p, map[string]*measurement{}}
		results = append(results, r)
		for _, mode := range s.modes {
			m := &measurement{}
			r.builds[mode] = m
			group.Go(func() error {
				m.executable, m.failure = s.build(p, mode)
				if m.failure != nil && mode != stock {
					return fmt.Errorf("%s: %w", p.Name, m.failure)
				}
				return nil
			})
		}
	}
	return results, group.Wait()
}

// measure runs the builds of a program in turn, so that they meet the same noise.
func (s *settings) measure(r *result) error {
	p := r.Program
	if err := r.builds[s.baseline].failure; err != nil {
		return errors.Join(errBaseline, err)
	}
	built := slices.DeleteFunc(slices.Clone(s.modes), func(mode string) bool { return r.builds[mode].failure != nil })
	expected, _, messages, err := execute(p, r.builds[s.baseline].executable)
	if s.baseline == native && messages != "" {
		return errors.New(messages)
	}
	for round := 0; round < s.rounds && err == nil; round++ {
		for _, mode := range built {
			m := r.builds[mode]
			digest, cpu, stderr, err := execute(p, m.executable)
			switch {
			case err != nil:
				return err
			case digest != expected && mode == native:
				return fmt.Errorf("%w: its output differs from gcc's", errBaseline)
			case digest != expected:
				return fmt.Errorf("the outputs of %s and %s differ\n%s", mode, s.baseline, stderr)
			}
			m.times = append(m.times, cpu)
		}
	}
	for _, mode := range built {
		if m := r.builds[mode]; s.instructions && err == nil {
			m.instructions, err = countInstructions(p, m.executable, expected)
		}
	}
	return err
}

func (s *settings) measurePrograms() error {
	programs, err := s.suite()
	if err != nil {
		return err
	}
	built, err := s.buildAll(programs)
	if err != nil {
		return err
	}
	s.printHeading()
	var results []*result
	for _, r := range built {
		p, err := r.Program, s.measure(r)
		if errors.Is(err, errBaseline) {
			lines := strings.Split(strings.TrimSpace(err.Error()), "\n")
			fmt.Fprintf(os.Stderr, "%s is left out: %s\n", p.Name, strings.Join(lines[:min(3, len(lines))], ": "))
			continue
		} else if err != nil {
			return fmt.Errorf("%s: %w", p.Name, err)
		}
		s.printRow(r)
		results = append(results, r)
	}
	s.printMeans(results)
	return s.writeReports(results)
}
