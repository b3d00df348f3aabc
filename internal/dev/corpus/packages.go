package corpus

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// The groups of packages in the benchmark. No pass is profiled or tuned on those set aside.
const (
	Profiled = "profiled"
	SetAside = "set-aside"
)

// Package is a library, built as Go uses it: with no main.
type Package struct {
	Name string
	// Group is empty for a package that is not in the benchmark.
	Group string
	// Headers is for -pta-api, and Allocators for -pta-allocator. Either may be empty.
	Headers, Allocators string
	// Sources fetches the library, and returns its files and flags.
	Sources func() ([]string, error)
	// Input is the standard input of its driver, or "".
	Input string
}

// Driver returns the files of the Go program that calls a package as "lib", or none.
func (c *Corpus) Driver(p Package) []string {
	own := c.workload("go/" + p.Name + ".go.txt")
	if _, err := os.Stat(own); err != nil {
		return nil
	}
	return []string{own, c.workload("go/common.go.txt")}
}

// Packages lists them. None uses its own SIMD code.
func (c *Corpus) Packages() []Package {
	source := filepath.Join(c.SQLiteDir(), "sqlite3.c")
	header := filepath.Join(c.SQLiteDir(), "sqlite3.h")
	return []Package{
		{Name: "zlib", Group: Profiled, Headers: "zlib.h", Input: source, Sources: func() ([]string, error) {
			return without(c.Zlib().Sources, "minigzip.c"), nil
		}},
		{Name: "lz4", Group: Profiled, Headers: "lz4frame.h", Input: source, Sources: c.fromDebian("lz4", "", "lib", "lz4 lz4hc lz4frame xxhash")},
		{Name: "zstd", Group: Profiled, Input: source, Sources: c.fromDebian("libzstd", "", "lib", "common/* compress/* decompress/*",
			"-DZSTD_NO_INTRINSICS", "-DZSTD_DISABLE_ASM", "-DDYNAMIC_BMI2=0", "-DZSTD_TRACE=0")},
		{Name: "cjson", Group: Profiled, Sources: c.fromDebian("cjson", "", "", "cJSON")},
		{
			Name: "cmark", Group: Profiled, Headers: "cmark.h", Input: filepath.Join(c.Work, "cmark/test/spec.txt"),
			Sources: c.fromDebian("cmark", "cmake -B build .; cp build/src/*.h src; rm src/main.c", "src", "*", "-DNDEBUG"),
		},
		{Name: "onig", Group: Profiled, Input: header, Sources: c.fromDebian("libonig", "cmake -B build .; cp build/config.h src", "src",
			"regparse regcomp regexec regenc regerror regsyntax st unicode unicode_*_key ascii utf8 onig_init", c.workload("go/onig.c"))},
		{
			Name: "webp", Group: Profiled, Input: filepath.Join(c.Work, "libwebp/examples/test.webp"),
			Sources: c.fromDebian("libwebp", `echo '#define HAVE_BUILTIN_BSWAP16
				#define HAVE_BUILTIN_BSWAP32
				#define HAVE_BUILTIN_BSWAP64' >src/webp/config.h
				rm */*_sse2.c */*_neon.c src/dsp/*_sse*.c src/dsp/*_neon.c src/dsp/*_mips*.c src/dsp/*_msa.c`,
				"", "src/dec/* src/enc/* src/dsp/* src/utils/* sharpyuv/*", "-DHAVE_CONFIG_H"),
		},
		{Name: "lmdb", Group: Profiled, Headers: "lmdb.h", Sources: c.fromDebian("lmdb", "", "libraries/liblmdb", "mdb midl")},
		{Name: "tree-sitter", Group: Profiled, Sources: c.fromDebian("tree-sitter", "cp -r lib/include/tree_sitter lib/src", "lib/src", "lib",
			c.workload("go/tree-sitter.c"), filepath.Join(c.Root, "internal/dev/ports/testdata/tree-sitter/grammar.c"))},
		{Name: "sqlite", Group: Profiled, Input: c.workload("work.sql"), Sources: func() ([]string, error) {
			return []string{source, "-DSQLITE_OMIT_LOAD_EXTENSION"}, nil
		}},
		{Name: "yaml", Group: SetAside, Sources: c.fromDebian("libyaml", "cp include/yaml.h src", "src", "*",
			"-DYAML_VERSION_MAJOR=0", "-DYAML_VERSION_MINOR=2", "-DYAML_VERSION_PATCH=5", `-DYAML_VERSION_STRING="0.2.5"`)},
		{Name: "serd", Group: SetAside, Sources: c.fromDebian("serd", "cp -r include/serd src; rm src/serdi.c", "src", "*", c.workload("go/serd.c"))},
		{Name: "fribidi", Group: SetAside, Sources: c.fromDebian("fribidi",
			"meson setup build -Ddocs=false; ninja -C build; cp build/config.h build/lib/*.h build/gen.tab/*.[hi] lib", "lib", "*", "-DHAVE_CONFIG_H")},
		{Name: "speexdsp", Input: header, Headers: "speex/speex_resampler.h,speex/speex_preprocess.h,speex/speex_echo.h", Sources: c.fromDebian("speexdsp",
			"cp -r include/speex libspeexdsp; cd libspeexdsp; sed 's/@INCLUDE_STDINT@/#include <stdint.h>/; s/@SIZE\\(..\\)@/int\\1_t/; s/@USIZE\\(..\\)@/uint\\1_t/' "+
				"speex/speexdsp_config_types.h.in >speex/speexdsp_config_types.h; cd ..",
			"libspeexdsp", "resample preprocess mdf fftwrap filterbank smallft", "-DFLOATING_POINT", "-DUSE_SMALLFT", "-DEXPORT=")},
		{Name: "samplerate", Headers: "samplerate.h", Sources: c.fromDebian("libsamplerate", "cp include/samplerate.h src", "src", "samplerate src_linear src_sinc src_zoh",
			"-DENABLE_SINC_FAST_CONVERTER", "-DCPU_CLIPS_POSITIVE=0", "-DCPU_CLIPS_NEGATIVE=0", "-DHAVE_STDBOOL_H", `-DPACKAGE="src"`, `-DVERSION="0"`)},
		{Name: "ebur128", Headers: "ebur128.h", Sources: c.fromDebian("libebur128", "cp -r ebur128/queue/sys ebur128", "ebur128", "ebur128")},
		{Name: "pcre2", Headers: "pcre2.h", Allocators: "pcre2_memctl.malloc,pcre2_memctl.free", Sources: func() ([]string, error) {
			p, err := c.PCRE2()
			return without(p.Sources, "pcre2_search.c"), err
		}},
	}
}

func without(files []string, name string) []string {
	return slices.DeleteFunc(files, func(file string) bool { return filepath.Base(file) == name })
}

// fromDebian returns the Sources of the C files that match some patterns in a folder of a package.
func (c *Corpus) fromDebian(name, script, folder, patterns string, more ...string) func() ([]string, error) {
	return func() (files []string, err error) {
		root, err := c.debian(name, script)
		dir := filepath.Join(root, folder)
		for pattern := range strings.FieldsSeq(patterns) {
			matches, globErr := filepath.Glob(filepath.Join(dir, pattern+".c"))
			files = append(files, matches...)
			err = errors.Join(err, globErr)
		}
		return slices.Concat(files, []string{"-I" + dir}, more), err
	}
}
