// The helpers that stand in for libc give what libc gives. A call through a pointer goes to libc itself.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

static int (*volatile real_snprintf)(char *, size_t, const char *, ...) = snprintf;
static double (*volatile real_strtod)(const char *, char **) = strtod;
static int (*volatile real_strcmp)(const char *, const char *) = strcmp;
static int (*volatile real_strncmp)(const char *, const char *, size_t) = strncmp;
static unsigned long long state = 1;
static int faults;

static unsigned long long next(void) {
	state = state * 6364136223846793005u + 1442695040888963407u;
	return state >> (state >> 58);
}

#define SAME(...) do { \
	char got[64], wanted[64]; \
	size_t room = next() % 4 ? sizeof got : next() % 12; \
	memset(got, '?', sizeof got); \
	memset(wanted, '?', sizeof got); \
	if (snprintf(got, room, __VA_ARGS__) != real_snprintf(wanted, room, __VA_ARGS__) || memcmp(got, wanted, sizeof got)) \
		faults += printf("%s: %.64s is not %.64s\n", #__VA_ARGS__, got, wanted); \
} while (0)

static void formats(void) {
	long long n = next() % 2 ? next() : -(long long)(next() / 2);
	double x = (double)(n % 1000000000) / (next() % 2 ? 1 << next() % 30 : 1 + next() % 100000);
	int precision = next() % 20 - 2;
	SAME("%d %i %u %x", (int)n, (int)n, (unsigned)n, (unsigned)n);
	SAME("%lld|%lu|%zx", n, (unsigned long)n, (size_t)n);
	SAME("%8d|%-8d|%08d|%02x", (int)n % 9999, (int)n % 999, (int)n % 99999, (int)n & 511);
	SAME("%c%3c%-3c%% %s|%6s|%-6s|%.2s|%.*s", 'a', 0, 'c', "one", "two", "three", "four", precision, "five and more");
	SAME("%f %.0f %.2f %9.3f %010.1f", x, x, x, x, x);
	SAME("%g %.1g %.14g %1.17g", x, x, x, x);
	SAME("%.*g %.*e %.*f", precision, x, precision, x, precision, x);
	SAME("%g %e %g %f", x * 1e-20, x * 1e5, -0.0, -0.0);
	SAME("%.3d %+d %#x %X %hd %*d % d", (int)n, (int)n, 0, (int)n, (short)n, 4, 7, 7);
	SAME("%g %f", x * 1e300 * 1e300, x * 1e15);
}

static void numbers(void) {
	char text[24] = {0}, *end, *real_end;
	for (int i = next() % 20; i-- > 0;) text[i] = next() % 6 ? '0' + next() % 10 : "..-ex +"[next() % 7];
	double got = strtod(text, &end), wanted = real_strtod(text, &real_end);
	if (memcmp(&got, &wanted, sizeof got) || end != real_end) faults += printf("strtod of %s\n", text);
}

static int sign(int n) { return (n > 0) - (n < 0); }

// strings puts them just before memory that must not be read.
static void strings(char *limit) {
	size_t length = next() % 24, other = next() % 2 ? length : next() % 24, n = next() % 26;
	char *a = limit - 1 - length, *b = limit - 4096 - next() % 30;
	for (size_t i = 0; i < length || i < other; i++) {
		if (i < length) a[i] = 120 + i;
		if (i < other) b[i] = next() % 16 ? 120 + i : 1 + next() % 255;
	}
	a[length] = b[other] = 0;
	if (strlen(a) != length || strlen(b) != other || sign(strcmp(a, b)) != sign(real_strcmp(a, b)) || sign(strcmp(b, a)) != sign(real_strcmp(b, a)) ||
		sign(strncmp(a, b, n)) != sign(real_strncmp(a, b, n)))
		faults += printf("strings of %zu and %zu\n", length, other);
}

int main(void) {
	enum { PART = 1 << 16 };
	char *pages = mmap(0, 2 * PART, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	if (pages == MAP_FAILED || mprotect(pages + PART, PART, PROT_NONE)) return 2;
	for (int i = 0; i < 3000 && !faults; i++) {
		formats();
		numbers();
		strings(pages + PART);
	}
	for (int i = 0; i < 3; i++) faults += printf("%d %s%300s\n", i, "line", "") != 307 || fprintf(stdout, "%-3d|\n", i) != 5;
	return faults != 0;
}
