package corpus

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"
)

// Libraries is code from within larger projects, each part run by a short workload. The
// group "held-out" tests how far the passes carry over: do not profile or tune for it.
func (c *Corpus) Libraries() ([]Program, error) {
	var failures []error
	unpack := func(archive string) string {
		dir, err := c.Unpack(archive)
		failures = append(failures, err)
		return dir
	}
	redis, git := unpack("download.redis.io/releases/redis-6.2.6.tar.gz"), unpack("github.com/git/git/archive/refs/tags/v2.35.1.tar.gz")
	gmp, musl := unpack("gmplib.org/download/gmp/gmp-6.2.1.tar.gz"), unpack("musl.libc.org/releases/musl-1.2.4.tar.gz")
	tcl := unpack("sourceforge.net/projects/tcl/files/Tcl/tcl.tar.gz")

	const elementary = "exp log pow atan cbrt expm1 log1p erf fmod"
	inMusl := []string{"-Dhidden=", "-iquote", musl + "/src/internal", "-iquote", musl + "/arch/generic"}
	tommath := c.library("held-out", "tommath", tcl+"/libtommath", "", "-DTcl_WideInt=int64_t", "-DTcl_WideUInt=uint64_t", "-DMP_32BIT")
	tommath.Sources = append(tommath.Sources, cFiles(tcl+"/libtommath", "bn_deprecated.c")...)
	return []Program{
		c.library("library", "lzf", redis+"/src", "lzf_c lzf_d"),
		c.library("library", "checksums", redis+"/src", "crc64 crcspeed sha256 siphash"),
		c.library("library", "rax", redis+"/src", "rax"),
		c.library("library", "geohash", redis+"/src", "geohash"),
		c.library("library", "hiredis", redis+"/deps/hiredis", "hiredis read sds alloc net async"),
		c.library("library", "xdiff", git+"/xdiff", "xdiffi xemit xhistogram xpatience xprepare xutils", "-I"+git, "-DNO_OPENSSL", "-DREG_STARTEND=4"),
		c.library("library", "minigmp", gmp+"/mini-gmp", "mini-gmp"),
		c.library("library", "libm", musl+"/src/math", elementary+" exp_data log_data pow_data __math_oflow __math_uflow __math_xflow __math_divzero __math_invalid",
			slices.Concat(inMusl, renamed(elementary), []string{"-include", c.workload("libm.h")})...),
		c.library("held-out", "sha1dc", git+"/sha1dc", "sha1 ubc_check"),
		tommath,
		c.library("held-out", "regex", musl+"/src/regex", "regcomp regexec tre-mem", slices.Concat(inMusl, renamed("regcomp regexec regfree"))...),
	}, errors.Join(failures...)
}

// library is the named workload, with some files of a directory.
func (c *Corpus) library(group, name, dir, files string, flags ...string) Program {
	return Program{
		Name: name, Group: group, Stdin: filepath.Join(c.SQLiteDir(), "sqlite3.c"),
		Sources: slices.Concat([]string{c.workload(name + ".c"), "-I" + dir}, inDir(dir, "", files), flags),
	}
}

// renamed returns the flags that keep functions apart from the C library's own.
func renamed(names string) (flags []string) {
	for name := range strings.FieldsSeq(names) {
		flags = append(flags, "-D"+name+"=musl_"+name)
	}
	return flags
}
