package source

import (
	"strings"

	"modernc.org/cc/v4"
)

// expect is a macro under ccgo, which drops its second operand.
const expect = "__builtin_expect"

// builtins returns the C that follows ccgo's preamble. Its macros take any type name, and it declares more of gcc's built-in
// forms of library functions, which would otherwise be taken to return an int.
func builtins(abi *cc.ABI) string {
	text := attributeTests() + "#undef " + expect + "\n" + `
#undef __builtin_va_arg
#define __builtin_va_arg(list, type) (*(__typeof__(type) *)__builtin_va_arg_impl(list))
#undef __builtin_types_compatible_p
#define __builtin_types_compatible_p(x, y) __ccgo__types_compatible_p((__typeof__(x)){}, (__typeof__(y)){})
void *__builtin_memmove(void *, const void *, __SIZE_TYPE__);
void *__builtin_mempcpy(void *, const void *, __SIZE_TYPE__);
char *__builtin_stpcpy(char *, const char *);
char *__builtin_stpncpy(char *, const char *, __SIZE_TYPE__);
char *__builtin_strdup(const char *);
char *__builtin_strndup(const char *, __SIZE_TYPE__);
__SIZE_TYPE__ __builtin_strnlen(const char *, __SIZE_TYPE__);
void __builtin_trap(void);
`
	if abi.Types[cc.Ptr].Size < 8 {
		// The macros may be those of the host.
		text += "#undef __SIZEOF_INT128__\n"
	}
	const oneOperand = "acosh asinh atanh cbrt erf erfc exp2 expm1 lgamma log1p log2 logb nearbyint rint round tgamma trunc"
	const twoOperands = "fdim fmax fmin hypot nextafter remainder"
	for _, variant := range [][2]string{{"", "double"}, {"f", "float"}, {"l", "long double"}} {
		suffix, real := variant[0], variant[1]
		declare := func(result, names, parameters string) {
			for name := range strings.FieldsSeq(names) {
				text += result + " __builtin_" + name + suffix + "(" + parameters + ");\n"
			}
		}
		declare(real, oneOperand, real)
		declare(real, twoOperands, real+", "+real)
		declare(real, "fma", real+", "+real+", "+real)
		declare(real, "scalbn", real+", int")
		declare("long", "lrint lround", real)
		declare("long long", "llrint llround", real)
	}
	return text
}
