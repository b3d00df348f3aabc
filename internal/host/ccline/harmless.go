package ccline

import (
	"path"
	"strings"
)

// These are patterns. A flag with -f or -m also stands for its opposite, with "no-".
const (
	// harmlessFlags change no program's meaning under levcc: they are about messages, debugging,
	// hardening, tuning and the form of the real compiler's output.
	harmlessFlags = `-W* -w -pedantic* -g* -v -pipe -save-temps* -pg -p --coverage -Qunused-arguments -M* -dump* -print-* --print-* --help*
		-s -pie -no-pie -static-* -shared-libgcc -rdynamic -dynamic -nostartfiles -nodefaultlibs -z -B -specs -P -C -CC -dM -dD -H --param
		-Xassembler -mllvm -aux-info -wrapper -arch -target --target=* -isysroot --sysroot -imultilib -framework -install_name -sectcreate
		-compatibility_version -current_version -headerpad_max_install_names -rpath -no-cpp-precomp -no-canonical-prefixes
		-fPIC -fpic -fPIE -fpie -fplt -fcommon -fvisibility* -fsemantic-interposition -fwrapv* -fstrict-* -fdelete-null-pointer-checks
		-f*omit-frame-pointer -fstack-protector* -fstack-clash-protection -fstack-check* -fstack-usage -fcf-protection* -fhardened -fsanitize* -fanalyzer
		-fdiagnostics-* -fcolor-diagnostics -fmessage-length=* -fmax-errors=* -ferror-limit=* -fshow-* -f*-prefix-map=* -frecord-* -fident -fdump-* -fopt-info*
		-fexceptions -f*unwind-tables -ffunction-sections -fdata-sections -flto* -ffat-lto-objects -fuse-l* -fwhole-program -fprofile-* -ftest-coverage
		-finline* -funroll-* -fpeel-loops -ftree-* -fvectorize -fslp-vectorize -falign-* -fipa-* -fschedule-* -fgcse* -fjump-tables -freorder-* -frename-registers
		-fexpensive-optimizations -foptimize-* -fstrength-reduce -fmerge-* -fvar-tracking* -fcrossjumping -ftracer -fdebug-* -feliminate-unused-* -fzero-call-used-regs=*
		-fbuiltin* -fhosted -fpermissive -fdollars-in-identifiers -flax-vector-conversions -fmath-errno -ftrapping-math -fexcess-precision=* -ffp-contract=*
		-ffast-math -ffinite-math-only -funsafe-math-optimizations -fassociative-math -freciprocal-math -fsigned-zeros -ffloat-store -ftls-model=* -fpch-*
		-fno-short-* -fno-pack-struct -fno-trapv -fno-gnu89-inline -fsigned-bitfields -fasm -fexec-charset=*
		-march=* -mtune=* -mcpu=* -mfpu=* -mfpmath=* -mfloat-abi=* -marm -mthumb -m*os-version-min=* -mmacosx-version-min=* -mbranch-protection=* -mprefer-*
		-mmmx -msse* -mssse3 -mavx* -mfma* -mf16c -mxop -m3dnow -maes -mpclmul -msha -mbmi* -mabm -mtbm -mlwp -mpopcnt -mlzcnt -mcrc32 -mcx16 -madx -mrdrnd -mfsgsbase
		-mprefetchwt1 -maltivec -mvsx -mred-zone -mstackrealign -momit-leaf-frame-pointer -mconsole -mwindows -municode -mthreads`
	// refusedFlags change types or values.
	refusedFlags = `-fshort-enums -fshort-wchar -fpack-struct* -funsigned-bitfields -fno-signed-bitfields -fsingle-precision-constant
		-fsso-struct=* -fexec-charset=* -fwide-exec-charset=* -mbig-endian -mx32 -m16 -malign-double`
)

func matchesAny(patterns, flag string) bool {
	// A star does not match a slash.
	flag = strings.ReplaceAll(flag, "/", "_")
	for pattern := range strings.FieldsSeq(patterns) {
		if matches, _ := path.Match(pattern, flag); matches {
			return true
		}
	}
	return false
}

// IsHarmless reports whether the Go means the same without one of gcc's flags.
func IsHarmless(flag string) bool {
	// -Wp, and its kin are no warnings: they pass flags on to other tools.
	if strings.HasPrefix(flag, "-Wp,") || strings.HasPrefix(flag, "-Wl,") {
		return false
	}
	positive := strings.Replace(strings.Replace(flag, "-fno-", "-f", 1), "-mno-", "-m", 1)
	return !IsRefused(flag) && (matchesAny(harmlessFlags, flag) || matchesAny(harmlessFlags, positive))
}

// IsRefused reports whether one of gcc's flags changes a program in a way that levcc cannot follow.
func IsRefused(flag string) bool {
	return matchesAny(refusedFlags, flag) && !strings.EqualFold(flag, "-fexec-charset=UTF-8")
}

// Refusal is the message for such a flag.
func Refusal(flag string) string {
	return flag + " changes what the program does, and levcc cannot follow it"
}
