package language

// sharedScene declares what every other scene uses, and so must not hide.
const sharedScene = `int @count = 3;
static int @cells[4] = {1, 2, 3, 4};
int *@cursor = @cells;
__attribute__((noinline)) int @note(int #n) { @count += #n & 7; return @cells[@count & 3]++; }`

// nameScenes each define int @entry(int), whose Go needs some of the generated names.
func nameScenes() []string {
	return []string{
		// A frame, and strings.
		`int sprintf(char *, const char *, ...);
int @entry(int #n) {
	char #digits[16];
	int #length = sprintf(#digits, "%d,%s", #n, "x");
	for (char *#at = #digits; *#at; #at++) { int #noted = @note(*#at); *@cursor += #noted; }
	return #length + @count;
}`,
		// Variable arguments.
		`static int @sum(int #n, ...) {
	__builtin_va_list #list;
	int #total = @count;
	__builtin_va_start(#list, #n);
	while (#n--) #total += @note(__builtin_va_arg(#list, int));
	__builtin_va_end(#list);
	return #total + *@cursor;
}
int @entry(int #n) { return @sum(3, #n, @count, *@cursor); }`,
		// A variable-length array.
		`int @entry(int #n) {
	int #total = 0;
	for (int #round = 1; #round < 3; #round++) {
		int #array[#n + #round];
		for (int #i = 0; #i < #n + #round; #i++) #array[#i] = @note(#i);
		#total += #array[#n] + @count + *@cursor;
	}
	return #total;
}`,
		// setjmp.
		`#include <setjmp.h>
static jmp_buf @buffer;
static void @fail(int #n) { @note(#n); longjmp(@buffer, 1); }
int @entry(int #n) {
	volatile int #tries = 0;
	if (setjmp(@buffer)) #tries += @note(*@cursor) > 0;
	if (#tries < 2) @fail(#n);
	return #tries + @count;
}`,
		// Pointers to functions.
		`typedef int @operation(int);
static int @twice(int #n) { return 2 * #n + @count; }
@operation *@table[2] = {@twice, @note};
int @entry(int #n) {
	@operation *#chosen = @table[#n & 1];
	int #first = #chosen(#n);
	return #first + @table[~#n & 1](*@cursor);
}`,
		// Records, of which one has a function's name as its tag.
		`struct @entry { int #a; char #b; unsigned #c : 5; union { short #d; long #e; }; };
typedef struct { struct @entry #a; double #b[2]; } @outer;
@outer @global = {{1, 2, 3, {4}}, {0.5}};
__attribute__((noinline)) static @outer @changed(@outer #value) { #value.#a.#c += @note(#value.#a.#d); return #value; }
int @entry(int #n) {
	@outer #local = @changed(@global);
	return #local.#a.#a + #local.#a.#b + #local.#a.#c + #local.#b[0] * #n;
}`,
		// Enumerators and labels.
		`enum @state { @start, @middle = 5, @end };
int @entry(int #n) {
	enum @state #state = @start;
#again:
	switch (#state) {
	case @start: #state = @middle; goto #again;
	case @middle: while (#n < 40) { #n += 1 + @note(#n) % 5; if (#n % 7 == 0) goto #out; } #state = @end; goto #again;
	case @end: #n += @count;
	}
#out:
	return #n + #state;
}`,
		// Static locals of one name.
		`static int @ticket(void) { static int #issued = 10; return ++#issued; }
int @entry(int #n) {
	static int #issued[2] = {20, 30}, *#last = #issued + 1;
	{ static int #issued; #n += ++#issued + @ticket(); }
	return #n + #issued[0]++ + *#last + @note(#n);
}`,
		// What becomes a call of math, bits or atomic.
		`double sqrt(double), fabs(double);
static unsigned @word = 0x12345678;
int @entry(int #n) {
	unsigned #turned = @word << (#n & 31) | @word >> (-#n & 31);
	double #root = sqrt(fabs(-16.0 * #n * #n));
	__atomic_fetch_add(&@word, @note(#n), __ATOMIC_SEQ_CST);
	return __builtin_popcount(#turned) + __builtin_bswap32(@word) % 100 + #root + @count;
}`,
		// What becomes copy or clear.
		`static char @from[64] = "some text", @to[64];
int @entry(int #n) {
	for (int #i = 0; #i < #n * 9; #i++) @to[#i] = @from[#i];
	for (int #i = 0; #i < #n * 9; #i++) @from[#i] = 0;
	memcpy(@from + 1, @to, #n + @note(#n) % 4);
	memset(@to, *@cursor, #n);
	return @from[2] + @to[1] + @to[6] + (#n < @count ? #n : @count);
}`,
	}
}

// shadowingScene has names that an inner scope declares again, after it has used the outer ones.
const shadowingScene = `enum { @limit = 4 };
struct @pair { int #a, #b; };
typedef short @number;
int @entry(int #n) {
	struct @pair #outer = {#n, @count};
	@number #narrow = @note(#n);
	enum { @limit = @limit * 2 };
	struct @pair { char #b; long #a; } #inner = {1, 2};
	int @number = sizeof #narrow + sizeof #outer;
	return #outer.#b + #inner.#a + @limit + @number + #narrow;
}`
