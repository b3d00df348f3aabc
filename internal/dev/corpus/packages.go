package corpus

import (
	"path/filepath"
	"slices"
	"strings"
)

// Package is a library with handles, built as Go uses it: with no main.
type Package struct {
	Name string
	// Headers is for -pta-api, and Allocators, unless it is empty, for -pta-allocator.
	Headers, Allocators string
	// Sources fetches the library, and returns its files and flags.
	Sources func() ([]string, error)
}

// Driver returns the Go program that calls a package as "lib". Some have none.
func (c *Corpus) Driver(p Package) string { return c.workload(p.Name + ".go.txt") }

// Packages lists them.
func (c *Corpus) Packages() []Package {
	withoutDriver := func(files []string) []string {
		return slices.DeleteFunc(files, func(file string) bool {
			return strings.HasSuffix(file, "minigzip.c") || file == c.workload("pcre2_search.c")
		})
	}
	return []Package{
		{"zlib", "zlib.h", "", func() ([]string, error) { return withoutDriver(c.Zlib().Sources), nil }},
		{"cmark", "cmark.h", "", c.fromDebian("cmark", "cmake -B build .; cp build/src/*.h src", "src",
			"blocks buffer cmark cmark_ctype commonmark houdini_href_e houdini_html_e houdini_html_u html inlines iterator latex man node references render scanners utf8 xml")},
		{"speexdsp", "speex/speex_resampler.h,speex/speex_preprocess.h,speex/speex_echo.h", "", c.fromDebian("speexdsp",
			"cp -r include/speex libspeexdsp; cd libspeexdsp; sed 's/@INCLUDE_STDINT@/#include <stdint.h>/; s/@SIZE\\(..\\)@/int\\1_t/; s/@USIZE\\(..\\)@/uint\\1_t/' "+
				"speex/speexdsp_config_types.h.in >speex/speexdsp_config_types.h; cd ..",
			"libspeexdsp", "resample preprocess mdf fftwrap filterbank smallft", "-DFLOATING_POINT", "-DUSE_SMALLFT", "-DEXPORT=")},
		{"samplerate", "samplerate.h", "", c.fromDebian("libsamplerate", "cp include/samplerate.h src", "src", "samplerate src_linear src_sinc src_zoh",
			"-DENABLE_SINC_FAST_CONVERTER", "-DCPU_CLIPS_POSITIVE=0", "-DCPU_CLIPS_NEGATIVE=0", "-DHAVE_STDBOOL_H", `-DPACKAGE="src"`, `-DVERSION="0"`)},
		{"ebur128", "ebur128.h", "", c.fromDebian("libebur128", "cp -r ebur128/queue/sys ebur128", "ebur128", "ebur128")},
		{"lz4", "lz4frame.h", "", c.fromDebian("lz4", "", "lib", "lz4 lz4hc lz4frame xxhash")},
		{"lmdb", "lmdb.h", "", c.fromDebian("lmdb", "", "libraries/liblmdb", "mdb midl")},
		{"pcre2", "pcre2.h", "pcre2_memctl.malloc,pcre2_memctl.free", func() ([]string, error) {
			p, err := c.PCRE2()
			return withoutDriver(p.Sources), err
		}},
	}
}

// fromDebian returns the Sources of some files in a folder of a package.
func (c *Corpus) fromDebian(name, script, folder, files string, flags ...string) func() ([]string, error) {
	return func() ([]string, error) {
		root, err := c.debian(name, script)
		dir := filepath.Join(root, folder)
		return slices.Concat(inDir(dir, "", files), []string{"-I" + dir}, flags), err
	}
}
