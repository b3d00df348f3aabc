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
	// ccgo would find libc's regex.h first.
	inGit := append(renamed("regcomp regexec regfree"), "-DGAWK", "-DNO_MBSUPPORT", "-D_GNU_SOURCE", "-D__USE_GNU", "-include", git+"/compat/regex/regex.h")
	tommath := c.library("held-out", "tommath", tcl+"/libtommath", "", "-DTcl_WideInt=long long", "-DTcl_WideUInt=unsigned long long", "-DMP_32BIT")
	tommath.Sources = append(tommath.Sources, inDir(tcl+"/libtommath", "bn_", tommathFiles)...)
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
		c.library("held-out", "regex", git+"/compat/regex", "regex", inGit...),
	}, errors.Join(failures...)
}

// tommathFiles are those that the workload needs.
const tommathFiles = `cutoffs mp_2expt mp_abs mp_add mp_add_d mp_clamp mp_clear mp_clear_multi mp_cmp mp_cmp_d mp_cmp_mag mp_cnt_lsb mp_copy mp_count_bits mp_div mp_div_2
	mp_div_2d mp_div_3 mp_dr_is_modulus mp_dr_reduce mp_dr_setup mp_exch mp_exptmod mp_gcd mp_get_mag_u32 mp_grow mp_init mp_init_copy mp_init_multi
	mp_init_size mp_invmod mp_lshd mp_mod mp_mod_2d mp_montgomery_calc_normalization mp_montgomery_reduce mp_montgomery_setup mp_mul mp_mul_2 mp_mul_2d
	mp_mul_d mp_mulmod mp_reduce mp_reduce_2k mp_reduce_2k_l mp_reduce_2k_setup mp_reduce_2k_setup_l mp_reduce_is_2k mp_reduce_is_2k_l mp_reduce_setup
	mp_rshd mp_set mp_sqr mp_sqrt mp_sub mp_sub_d mp_zero s_mp_add s_mp_balance_mul s_mp_exptmod s_mp_exptmod_fast s_mp_invmod_fast s_mp_invmod_slow
	s_mp_karatsuba_mul s_mp_karatsuba_sqr s_mp_montgomery_reduce_fast s_mp_mul_digs s_mp_mul_digs_fast s_mp_mul_high_digs s_mp_mul_high_digs_fast s_mp_sqr
	s_mp_sqr_fast s_mp_sub s_mp_toom_mul s_mp_toom_sqr`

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
