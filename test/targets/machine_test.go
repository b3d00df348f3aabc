package targets

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/place"
)

func TestMacrosDescribeTheTarget(t *testing.T) {
	const agreement = `#include <limits.h>
		#include <stddef.h>
		#include <stdint.h>
		#include <immintrin.h>
		#if defined(__SSE2__) || defined(__ARM_NEON) || defined(__MMX__)
		#error vectors
		#endif
		#if !(EXPECTED) || defined(__x86_64__) + defined(__i386__) + defined(__aarch64__) + defined(__arm__) + defined(__s390x__) != 1
		#error another machine
		#endif
		_Static_assert(__SIZEOF_POINTER__ == sizeof(void *) && __SIZEOF_LONG__ == sizeof(long) && sizeof(size_t) == sizeof(void *), "sizes");
		_Static_assert(LONG_MAX == (long)(-1UL / 2) && SIZE_MAX == (size_t)-1 && sizeof(int64_t) == 8 && sizeof(L'a') == __SIZEOF_WCHAR_T__, "limits");
		_Static_assert((CHAR_MIN < 0) == ((char)-1 < 0), "char");
		int answer(void) { return 42; }`
	for target, expected := range map[string]string{
		"linux/amd64":   "__x86_64__ && __LP64__ && __linux__",
		"linux/386":     "__i386__ && !__LP64__",
		"linux/arm64":   "__aarch64__ && __CHAR_UNSIGNED__",
		"linux/s390x":   "__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__",
		"darwin/arm64":  "__APPLE__ && !__linux__ && !__CHAR_UNSIGNED__",
		"windows/amd64": "_WIN64 && !__LP64__ && !__unix__",
	} {
		goos, goarch, _ := strings.Cut(target, "/")
		p := place.New(t, map[string]string{"a.c": strings.Replace(agreement, "EXPECTED", expected, 1)}).WithoutShortcuts()
		p.Do("levcc --package-name=p -o a.go a.c --goos=" + goos + " --goarch=" + goarch)
	}
}

func TestHostMacrosCanBeRestored(t *testing.T) {
	p := place.New(t, map[string]string{"a.c": "#ifdef __SSE2__\nvectors\n#else\nportable\n#endif\n"})
	if !strings.Contains(p.Want(0, strings.Fields("cc -E a.c")), "vectors") {
		t.Skip("the C compiler does not define __SSE2__")
	}
	p.Do("levcc -E a.c", "portable")
	p.Do("levcc -exec cc -E a.c", "portable")
	p.Do("levcc -pta-macros=host -E a.c", "vectors")
	p.Do("levcc -pta=none -E a.c", "vectors")
}

func TestAnotherSystemNeedsItsHeaders(t *testing.T) {
	p := place.New(t, map[string]string{
		"same.c":     "#include <stdio.h>\n#include <string.h>\n#include <fcntl.h>\nvoid *malloc();\nint main(int n, char **v) { return printf(\"%s\", strcpy(malloc(99), *v)); }",
		"constant.c": "#include <fcntl.h>\nint flag(void) {\n#ifdef O_TRUNC\nreturn O_TRUNC;\n#endif\nreturn 0; }",
		"tested.c":   "#include <limits.h>\n#if PATH_MAX > 1024\nint large;\n#endif\n",
		"call.c":     "#include <unistd.h>\nlong end(int fd) { return lseek(fd, 0, 2); }",
		"classes.c":  "#include <math.h>\nint odd(double x, float y) { return isinf(x) + signbit(y); }",
		"header.c":   "#include <windows.h>\n",
	}).WithoutShortcuts()
	for file, line := range map[string]string{"constant.c": "4", "tested.c": "2", "call.c": "2", "header.c": "1"} {
		p.Want(1, strings.Fields("levcc --goos=windows --goarch=amd64 --package-name=p -o p.go "+file), file+":"+line+":", "--cpp='zig cc'")
	}
	p.Do("levcc --goos=windows --goarch=amd64 -o p.go same.c")
	const mingw = "x86_64-w64-mingw32-gcc"
	if _, err := exec.LookPath(mingw); err != nil {
		t.Skip("install Debian's gcc-mingw-w64-x86-64")
	}
	p.Want(0, []string{"levcc", "--goos=windows", "--goarch=amd64", "--cpp=" + mingw + " -w", "--package-name=p", "-o", "p.go", "constant.c", "classes.c"})
	if !strings.Contains(p.Read("p.go"), "return 512") {
		t.Error("O_TRUNC is not that of Windows")
	}
}

func TestTheProcessorReportsNothing(t *testing.T) {
	p := place.New(t, map[string]string{"a.c": `#include <cpuid.h>
		#include <immintrin.h>
		__attribute__((target("avx2"))) static int tuned(int *p) { return _mm256_movemask_epi8(_mm256_loadu_si256((void *)p)); }
		int main(void) {
			unsigned a = 7, b = 1, c = 1, d = 1;
			int numbers[8] = {0};
			__cpuid_count(7, 0, a, b, c, d);
			if (a | b | c | d || __get_cpuid(1, &a, &b, &c, &d) || __builtin_cpu_supports("avx2")) return tuned(numbers);
			return 9;
		}`})
	if !strings.HasPrefix(p.Want(0, strings.Fields("cc -dumpmachine")), "x86_64") {
		t.Skip("the test is of x86")
	}
	p.Want(9, strings.Fields("levcc run a.c"), "a.c:3:", "a call of it traps")
}

func TestOtherAssemblyNamesItsCondition(t *testing.T) {
	p := place.New(t, map[string]string{
		"tick.h": "#ifndef TICK_H\n#define TICK_H\n#ifdef PLAIN\n#define TICK(x) x = 0\n#else\n#define TICK(x) __asm__(\"rdtsc\" : \"=a\"(x))\n#endif\n#endif\n",
		"a.c":    "#include \"tick.h\"\nint main(void) {\n\tint x = 0;\n#if __GNUC__ && \\\n\t!SLOW\n\tTICK(x);\n#endif\n\treturn x;\n}",
	})
	out := p.Want(1, strings.Fields("levcc -o a.go a.c"), "a.c:6:", "inline assembly is not supported",
		"tick.h:3: note: it is compiled because of the #else of #ifdef PLAIN", "a.c:4: note: it is compiled because of #if __GNUC__ && !SLOW")
	if strings.Contains(out, "TICK_H") {
		t.Errorf("the guard is named:\n%s", out)
	}
}
