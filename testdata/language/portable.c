// What libraries write for any machine: hints, common instructions, tests of features, and newer spellings.
#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>

#if !defined(__has_attribute) || !defined __has_builtin
#error "the tests of features are missing"
#elif !__has_attribute(always_inline) || !__has_attribute(__packed__) || !__has_attribute(gnu::unused) || __has_attribute(no_such_thing) || __has_attribute(other::unused)
#error "__has_attribute is wrong"
#elif !__has_builtin(__builtin_clzll) || !__has_builtin(__builtin_expect) || __has_builtin(__builtin_no_such_thing)
#error "__has_builtin is wrong"
#endif

#ifdef NEVER
#error this isn't reached
and that's only text
#endif

#define SAY(format, ...) printf(format "\n", ##__VA_ARGS__)
%:define JOIN(a, b) a %:%: b
#define SEVEN \ 
	7

static volatile uint64_t seed = 0x0123456789abcdefULL;

static void instructions(void) {
#ifdef __x86_64__
	uint64_t wide = seed;
	uint32_t word = seed, turned, count = 45, bit;
	uint16_t half = seed;
	uint8_t byte = seed;
	__asm__(".p2align 4");
	__asm__ volatile("rep; nop" ::: "memory");
	__asm__ volatile("lock; addl $0,0(%%rsp) # a fence" ::: "memory", "cc");
	__asm__("bswap %0" : "+r"(wide));
	__asm__("bswapl %[x]" : [x] "=r"(turned) : "[x]"(word));
	SAY("%llx %x", (unsigned long long)wide, turned);
	__asm__("roll %%cl, %0" : "=r"(count) : "0"(word), "c"(count));
	__asm__("ror{q} {%1, %0|%0, %1}" : "+r"(wide) : "J"(12));
	__asm__("rorw $8, %w0" : "+r"(half));
	__asm__("rolb %0" : "+q"(byte));
	SAY("%x %llx %x %x", count, (unsigned long long)wide, half, byte);
	__asm__("xchgb %b0, %h0" : "+Q"(half));
	__asm__("bswap %k0" : "+r"(wide));
	__asm__("bsrl %1, %0" : "=r"(bit) : "rm"(word >> 7));
	__asm__("bsfl %1, %0" : "=r"(turned) : "rm"(word << 9));
	SAY("%x %llx %u %u", half, (unsigned long long)wide, bit, turned);
	int lowest, one = seed & 1;
	__asm__("bsfl %1, %0" : "=r"(lowest) : "rm"(word & (uint32_t)(seed >> 63)), "0"(-1));
	SAY("%d %d", lowest, __builtin_isgreater(16777216 + one, 16777216.0f));
	char key[8] = "secret";
	__asm__ volatile("" : "+m"(key));
	SAY("%s", key);
#endif
}

static void classes(void) {
	volatile double values[] = {0.0, -0.0, 1.5, -DBL_MIN / 2, FLT_MIN / 2, INFINITY, -INFINITY, NAN};
	for (int i = 0; i < 8; i++) {
		int next = i;
		double x = values[i];
		printf("%d %d %d %d %d %d", !!__builtin_isnan(x), __builtin_isinf_sign(x), !!__builtin_isfinite(x), !!__builtin_isnormal(x),
			!!__builtin_isnormal((float)x), !!__builtin_signbit(x));
		printf(" %d", __builtin_fpclassify(1, 2, 3, 4, 5, values[next++]));
		SAY(" %d %d %d %d %d", next - i, __builtin_isgreater(x, 1), __builtin_islessequal(x, 0.0f), __builtin_islessgreater(x, 0.0), __builtin_isunordered(1.0, x));
	}
	int finite = 0;
	while (__builtin_isfinite(values[finite]))
		finite++;
	SAY("%d", finite);
}

int main(void) <%
	int JOIN(pa, ir)<:2:> = <%SEVEN, 9 % 5%>;
	SAY("<: stays in a string :>, as does defined(__has_builtin): %d", __has_attribute(no_such_thing));
	SAY("%d %d", pair<:0:>, pair<:1:>);
	instructions();
	classes();
	return 0;
%>
