// Package corpus locates the real C programs that tests and benchmarks compile.
// They come from the module modernc.org/ccorpus2, and their workloads from
// testdata/workloads.
package corpus

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// Corpus is the places where the programs are.
type Corpus struct {
	// Assets is ccorpus2's directory of sources, and Root the levcc checkout.
	Assets, Root string
	// Work is where archives are unpacked. It may be kept between runs.
	Work string
}

// Open downloads the corpus if need be. It must run inside the checkout.
func Open(work string) (*Corpus, error) {
	out, err := exec.Command("go", "mod", "download", "-json", "modernc.org/ccorpus2").Output()
	var module struct{ Dir string }
	if err == nil {
		err = json.Unmarshal(out, &module)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot download modernc.org/ccorpus2: %w", err)
	}
	modFile, err := exec.Command("go", "env", "GOMOD").Output()
	if err != nil {
		return nil, err
	}
	work, err = filepath.Abs(work)
	if err != nil {
		return nil, err
	}
	c := &Corpus{Assets: filepath.Join(module.Dir, "assets"), Root: filepath.Dir(strings.TrimSpace(string(modFile))), Work: work}
	return c, os.MkdirAll(work, 0o755)
}

// Program is C sources with a way to run them.
type Program struct {
	Name, Group string
	// Sources holds the files and the flags that compile them.
	Sources []string
	// Flags are for levcc and ccgo alone. StockFlags turn off what only levcc can compile.
	Flags, StockFlags []string
	Args              []string
	// Stdin names a file and Dir the directory to run in. Either may be empty.
	Stdin, Dir string
}

// Unpack extracts an archive of the corpus once, and returns the directory in it.
func (c *Corpus) Unpack(archive string) (string, error) {
	dir := filepath.Join(c.Work, strings.TrimSuffix(filepath.Base(archive), ".tar.gz"))
	if _, err := os.Stat(dir); err == nil {
		return dir, nil
	}
	fresh, err := os.MkdirTemp(c.Work, "unpack-")
	if err != nil {
		return "", err
	}
	if out, err := exec.Command("tar", "xzf", filepath.Join(c.Assets, archive), "-C", fresh, "--strip-components=1").CombinedOutput(); err != nil {
		return "", fmt.Errorf("tar: %w: %s", err, out)
	}
	return dir, os.Rename(fresh, dir)
}

func (c *Corpus) workload(name string) string {
	return filepath.Join(c.Root, "testdata", "workloads", name)
}

func inDir(dir, prefix, names string) []string {
	var files []string
	for name := range strings.FieldsSeq(names) {
		files = append(files, filepath.Join(dir, prefix+name+".c"))
	}
	return files
}

// cFiles lists the C files of a directory, except those named.
func cFiles(dir string, except ...string) []string {
	files, _ := filepath.Glob(filepath.Join(dir, "*.c"))
	return slices.DeleteFunc(files, func(file string) bool { return slices.Contains(except, filepath.Base(file)) })
}

// ZlibDir is where zlib's sources are.
func (c *Corpus) ZlibDir() string { return filepath.Join(c.Assets, "github.com/madler/zlib") }

// SQLiteDir is where the SQLite amalgamation is.
func (c *Corpus) SQLiteDir() string { return filepath.Join(c.Assets, "sqlite-amalgamation") }

// Zlib is minigzip, compressing SQLite's source.
func (c *Corpus) Zlib() Program {
	files := inDir(c.ZlibDir(), "", "adler32 compress crc32 deflate gzclose gzlib gzread gzwrite infback inffast inflate inftrees trees uncompr zutil test/minigzip")
	return Program{
		Name: "zlib-compress", Group: "real", Sources: append(files, "-I"+c.ZlibDir(), "-DHAVE_UNISTD_H"),
		Stdin: filepath.Join(c.SQLiteDir(), "sqlite3.c"),
	}
}

// Lua is the interpreter on a script of tables, strings, closures and errors.
func (c *Corpus) Lua() (Program, error) {
	dir, err := c.Unpack("www.lua.org/ftp/lua-5.4.4.tar.gz")
	return Program{
		Name: "lua", Group: "real", Sources: cFiles(filepath.Join(dir, "src"), "luac.c"), Flags: []string{"-DLUA_USE_JUMPTABLE=0"},
		Args: []string{c.workload("work.lua")},
	}, err
}

// SQLite is the shell on a script of inserts, joins, sorts and updates.
func (c *Corpus) SQLite() Program {
	return Program{
		Name: "sqlite", Group: "real", Args: []string{":memory:"}, Stdin: c.workload("work.sql"),
		Sources: append(inDir(c.SQLiteDir(), "", "shell sqlite3"), "-DSQLITE_THREADSAFE=0", "-DSQLITE_OMIT_LOAD_EXTENSION"),
	}
}

// PCRE2 is the library, matching several patterns against SQLite's source.
func (c *Corpus) PCRE2() (Program, error) {
	root, err := c.Unpack("ftp.pcre.org/pub/pcre2.tar.gz")
	if err != nil {
		return Program{}, err
	}
	dir := filepath.Join(root, "src")
	for from, to := range map[string]string{"config.h.generic": "config.h", "pcre2.h.generic": "pcre2.h", "pcre2_chartables.c.dist": "pcre2_chartables.c"} {
		data, err := os.ReadFile(filepath.Join(dir, from))
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, to), data, 0o644)
		}
		if err != nil {
			return Program{}, err
		}
	}
	files := inDir(dir, "pcre2_", "auto_possess chartables compile context error extuni find_bracket jit_compile match match_data newline "+
		"ord2utf script_run string_utils study tables ucd valid_utf xclass")
	return Program{
		Name: "pcre2", Group: "real", Stdin: filepath.Join(c.SQLiteDir(), "sqlite3.c"),
		Sources: append(files, c.workload("pcre2_search.c"), "-I"+dir, "-DHAVE_CONFIG_H", "-DHAVE_MEMMOVE", "-DPCRE2_CODE_UNIT_WIDTH=8"),
	}, nil
}

// QuickJS is the engine on a script of objects, arrays, strings and closures.
func (c *Corpus) QuickJS() Program {
	dir := filepath.Join(c.Assets, "github.com/bellard/quickjs")
	return Program{
		Name: "quickjs", Group: "real", Args: []string{c.workload("work.js")},
		StockFlags: []string{"-DEMSCRIPTEN", "-U__SIZEOF_INT128__"},
		Sources: append(inDir(dir, "", "quickjs cutils dtoa libregexp libunicode"), c.workload("quickjs_run.c"),
			"-I"+dir, "-D_GNU_SOURCE", `-DCONFIG_VERSION="corpus"`),
	}
}

// Kernels are this project's pointer-heavy loops.
func (c *Corpus) Kernels() []Program {
	return programsIn(filepath.Join(c.Root, "testdata", "kernels"), "kernel", "", nil)
}

// CompCert is the CompCert benchmarks, sized to run for a good part of a second.
func (c *Corpus) CompCert() []Program {
	list := programsIn(filepath.Join(c.Assets, "CompCert-3.6/test/c"), "compcert", "", map[string]string{
		"binarytrees": "15", "fft": "19", "fftsp": "14", "lists": "3000", "fib": "39", "integr": "100000000", "mandelbrot": "2000",
		"nbody": "2000000", "nsieve": "10", "qsort": "300000", "spectral": "2000",
	})
	for i, p := range list {
		list[i].Dir = filepath.Dir(p.Sources[0])
	}
	return list
}

// MIR is the benchmarks of the MIR project, sized likewise.
func (c *Corpus) MIR() []Program {
	return programsIn(filepath.Join(c.Assets, "github.com/vnmakarov/mir/c-benchmarks"), "mir", "mir-", map[string]string{
		"array": "400000", "binary-trees": "15", "except": "200000", "funnkuch-reduce": "10", "hash": "500000", "hash2": "1000",
		"heapsort": "2000000", "lists": "4000", "mandelbrot": "2000", "matrix": "15000", "method-call": "50000000",
		"nbody": "2000000", "sieve": "15000", "spectral-norm": "2000", "strcat": "200000",
	})
}

func programsIn(dir, group, prefix string, args map[string]string) []Program {
	var list []Program
	for _, file := range cFiles(dir) {
		name := strings.TrimSuffix(filepath.Base(file), ".c")
		list = append(list, Program{Name: prefix + name, Group: group, Sources: []string{file}, Args: strings.Fields(args[name])})
	}
	return list
}
