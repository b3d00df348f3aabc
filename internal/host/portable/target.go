package portable

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Target is a machine that Go runs on.
type Target struct {
	GOOS, GOARCH   string
	PointerSize    int64
	IsBigEndian    bool
	IsCharUnsigned bool
}

// processors holds the macros of each GOARCH. The first tells a compiler for it.
func processors() map[string]string {
	return map[string]string{
		"386":      "__i386__ __i386",
		"amd64":    "__x86_64__ __x86_64 __amd64__ __amd64",
		"arm":      "__arm__ __ARMEL__ __ARM_EABI__ __ARM_PCS_VFP __ARM_ARCH=7 __ARM_ARCH_7A__ __ARM_32BIT_STATE",
		"arm64":    "__aarch64__ __AARCH64EL__ __ARM_ARCH=8 __ARM_ARCH_ISA_A64 __ARM_64BIT_STATE __ARM_FEATURE_UNALIGNED",
		"loong64":  "__loongarch64 __loongarch__ __loongarch_grlen=64 __loongarch_frlen=64 __loongarch_lp64 __loongarch_double_float",
		"mips64le": "__mips64 __mips__ __mips=64 __MIPSEL__ _MIPSEL",
		"ppc64le":  "__powerpc64__ __powerpc__ __PPC64__ __PPC__ _ARCH_PPC _ARCH_PPC64 _CALL_ELF=2 __LITTLE_ENDIAN__",
		"riscv64":  "__riscv __riscv_xlen=64 __riscv_flen=64 __riscv_float_abi_double",
		"s390x":    "__s390x__ __s390__ __zarch__",
	}
}

// systems holds the macros of each GOOS. The first tells a compiler for it.
func systems() map[string]string {
	return map[string]string{
		"darwin":  "__APPLE__ __MACH__",
		"freebsd": "__FreeBSD__=14 __unix__ __unix __ELF__",
		"illumos": "__sun __sun__ __SVR4 __unix__ __unix __ELF__",
		"linux":   "__linux__ __linux __gnu_linux__ __unix__ __unix __ELF__",
		"netbsd":  "__NetBSD__ __unix__ __unix __ELF__",
		"openbsd": "__OpenBSD__ __unix__ __unix __ELF__",
		"windows": "_WIN32 __WIN32__ __WIN32 __WINNT__ __MINGW32__",
	}
}

// These match the macros of all processors, and of all systems.
const (
	processorMacros = `(__)?(x86_64|amd64|i[3-6]86|k8|nocona|core2|arm|arm64|aarch64|s390x?|zarch|powerpc|powerpc64|PPC|PPC64)(__)?|` +
		`__(code_model_|tune_|ATOMIC_HLE_|AARCH64|ARM|riscv|loongarch|mips|MIPS|FP_FAST_)\w*|_(MIPS|ARCH_|CALL_)\w+|` +
		`__(SEG_FS|SEG_GS|CET|GCC_ASM_FLAG_OUTPUTS|SIZEOF_FLOAT80|SIZEOF_FLOAT128|LITTLE_ENDIAN|BIG_ENDIAN)__|_X86_`
	systemMacros = `(__)?(linux|gnu_linux|unix|APPLE|APPLE_CC|MACH|ELF|FreeBSD|NetBSD|OpenBSD|sun|SVR4|WIN32|WIN64|WINNT|MINGW32|MINGW64|MSVCRT)(__)?|_WIN(32|64)|` +
		`_STDC_PREDEF_H|__STDC_ISO_10646__|__ENVIRONMENT_\w+`
)

// isOther reports whether the table knows a name, and the compiler is for another.
func isOther(table map[string]string, name string, compiler Macros) bool {
	return table[name] != "" && !compiler.Has(firstName(table[name]))
}

func firstName(list string) string { return list[:strings.IndexAny(list, "= ")] }

// Identifies reports whether a macro tells which machine a compiler is for.
func Identifies(macro string) bool {
	lists := slices.AppendSeq(slices.Collect(maps.Values(processors())), maps.Values(systems()))
	return slices.ContainsFunc(lists, func(list string) bool { return firstName(list) == macro })
}

// IsOtherSystem reports whether a compiler with these macros is for another system than the target.
func (t Target) IsOtherSystem(compiler Macros) bool { return isOther(systems(), t.GOOS, compiler) }

// IsOtherProcessor reports whether a compiler with these macros is for another processor than the target.
func (t Target) IsOtherProcessor(compiler Macros) bool {
	return isOther(processors(), t.GOARCH, compiler)
}

// Macros returns those of a compiler, as they would be if it were for the target.
func (t Target) Macros(compiler Macros) Macros {
	m := maps.Clone(compiler)
	if t.IsOtherProcessor(compiler) {
		m.remove(processorMacros)
		m.define(processors()[t.GOARCH])
	}
	if t.IsOtherSystem(compiler) {
		m.remove(systemMacros)
		m.define(systems()[t.GOOS])
	}
	if t.IsOtherProcessor(compiler) || t.IsOtherSystem(compiler) {
		t.describeData(m)
	}
	delete(m, "__CHAR_UNSIGNED__")
	if t.IsCharUnsigned {
		m.define("__CHAR_UNSIGNED__")
	}
	return m
}

// describeData sets the macros for byte order, and for the integer types that differ between targets.
func (t Target) describeData(m Macros) {
	order := "__ORDER_LITTLE_ENDIAN__"
	if t.IsBigEndian {
		order = "__ORDER_BIG_ENDIAN__"
	}
	m.define("__BYTE_ORDER__=" + order + " __FLOAT_WORD_ORDER__=" + order)
	m.remove(`_?_I?LP(32|64)_*|_WIN64|__WIN64_*|__MINGW64__`)
	long := integer{"long int", t.PointerSize, "L"}
	word, wide := long, long
	switch {
	case t.PointerSize == 4:
		word = integer{"int", 4, ""}
		wide = integer{"long long int", 8, "LL"}
		delete(m, "__SIZEOF_INT128__")
	case t.GOOS == "windows":
		long.size = 4
		wide = integer{"long long int", 8, "LL"}
		word = wide
		m.define("_WIN64 __WIN64__ __WIN64 __MINGW64__")
	default:
		m.define("_LP64 __LP64__")
	}
	long.describe(m, "LONG")
	delete(m, "__LONG_TYPE__")
	word.describe(m, "PTRDIFF INTPTR")
	word.unsigned().describe(m, "SIZE UINTPTR")
	wide.describe(m, "INTMAX")
	wide.unsigned().describe(m, "UINTMAX")
	if t.GOOS == "darwin" || t.GOOS == "openbsd" {
		wide = integer{"long long int", 8, "LL"}
	}
	wide.describe(m, "INT64 INT_LEAST64 INT_FAST64")
	wide.unsigned().describe(m, "UINT64 UINT_LEAST64 UINT_FAST64")
	wchar := t.wideCharacter()
	wchar.describe(m, "WCHAR")
	m["__WCHAR_MIN__"] = " (-__WCHAR_MAX__ - 1)"
	if wchar.isUnsigned() {
		m["__WCHAR_MIN__"] = " 0" + wchar.suffix
	}
	m.define(fmt.Sprintf("__SIZEOF_POINTER__=%d __SIZEOF_SIZE_T__=%[1]d __SIZEOF_PTRDIFF_T__=%[1]d __SIZEOF_LONG__=%d __SIZEOF_WCHAR_T__=%d",
		t.PointerSize, long.size, wchar.size))
	if m.Has("__POINTER_WIDTH__") {
		m.define(fmt.Sprint("__POINTER_WIDTH__=", 8*t.PointerSize))
	}
	if t.GOOS == "darwin" && t.GOARCH == "arm64" {
		m.define("__arm64__ __arm64")
	}
}

func (t Target) wideCharacter() integer {
	switch {
	case t.GOOS == "windows":
		return integer{"short unsigned int", 2, ""}
	case (t.GOOS == "linux" || t.GOOS == "freebsd") && strings.HasPrefix(t.GOARCH, "arm"):
		return integer{"unsigned int", 4, "U"}
	case t.GOOS == "linux" && t.GOARCH == "386":
		return integer{"long int", 4, "L"}
	}
	return integer{"int", 4, ""}
}

// integer is a type, as gcc spells it and its constants.
type integer struct {
	name   string
	size   int64
	suffix string
}

func (i integer) unsigned() integer {
	return integer{strings.TrimSuffix(i.name, "int") + "unsigned int", i.size, "U" + i.suffix}
}

func (i integer) isUnsigned() bool { return strings.Contains(i.name, "unsigned") }

// describe makes i the type of each name in a list, such as SIZE for size_t.
func (i integer) describe(m Macros, names string) {
	highest := ^uint64(0) >> (64 - 8*i.size)
	if !i.isUnsigned() {
		highest >>= 1
	}
	for name := range strings.FieldsSeq(names) {
		prefix := "__" + name
		m[prefix+"_TYPE__"] = " " + i.name
		m[prefix+"_MAX__"] = fmt.Sprintf(" %#x%s", highest, i.suffix)
		if m.Has(prefix + "_WIDTH__") {
			m[prefix+"_WIDTH__"] = fmt.Sprint(" ", 8*i.size)
		}
		if m.Has(prefix + "_C") {
			m[prefix+"_C"] = "(c) c ## " + i.suffix
		}
	}
}
