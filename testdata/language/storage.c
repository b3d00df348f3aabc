/* Variable arrays, alignment, static locals, inline functions of headers, and copies. */
#include <stdint.h>
#include <string.h>
#include "../soundness/check.h"
#include "inline.h"

static long corner(int a, int b, int c, long cube[a][b][c]) { return cube[a - 1][b - 1][c - 1] + sizeof *cube; }

static long arrays(int n) {
	long cube[n][n + 1][n + 2], (*plane)[n + 1][n + 2] = cube;
	typedef char line[n * 10];
	n = 2;
	plane[2][3][4] = 1000;
	return corner(3, 4, 5, cube) + sizeof cube + sizeof(line) + (plane + 2 - cube);
}

/* The memory of each turn is the same, however its scope is left. */
static int releases(int n) {
	char *first = 0;
	int turn = 0, moved = 0;
again:
	for (; turn < 9; turn++) {
		char block[n];
		moved += first && first != block;
		first = block;
		if (turn == 2) continue;
		if (turn == 4 && turn++) goto again;
	}
	return moved;
}

struct lanes { _Alignas(64) uint64_t word[8]; int count; };
struct lanes state = {{1, 2}, 3}, *handle = &state;
static char page[100] __attribute__((aligned(256))) = "text";
static int offset(const volatile void *p, int unit) { return (uintptr_t)p % unit; }

static int alignments(int n) {
	static _Alignas(32) short kept = 4;
	char before = 1;
	struct lanes local;
	_Alignas(128) char sized[n];
	int wide __attribute__((aligned(32)));
	return offset(&before, 1) + offset(&local, 64) + offset(sized, 128) + offset(&wide, 32) + offset(&kept, 32) + kept;
}

static int statics(void) {
	enum { FIRST = 7, SECOND };
	typedef struct { char tag; short values[SECOND]; } row;
	double automatic[3];
	static row table = {SECOND, {[FIRST] = sizeof automatic}};
	{
		enum { FIRST = 100 };
		static const int shadowed = FIRST, *const at = &shadowed;
		static const char *name = __func__;
		return table.tag + table.values[7]++ + *at + strlen(name);
	}
}

union inner { int whole; char first; };
union outer { union inner in; short half[2]; };
__attribute__((noinline)) static int by_value(union outer u) { return u.in.whole; }

static unsigned char bytes[200];
#define MOVED(size) (memmove(bytes + 1, bytes, size), bytes[size])
static int overlaps(void) {
	for (int i = 0; i < 200; i++) bytes[i] = i;
	int sum = MOVED(3);
	sum += MOVED(17), sum += MOVED(40), sum += MOVED(128);
	return sum + bytes[10];
}

static int unread_array(int n) {
	for (int i = 0; i < n; i++) { int unread[n + i]; }
	return n;
}

static volatile struct { char first; short flag; } flagged[2] = {{1, 2}, {3, 4}};
static volatile short *const flags[] = {&flagged[1].flag, &flagged[0].flag};

static int made;
static struct empty {} make_empty(void) { made++; return (struct empty){}; }

static int without_bytes(void) {
	static char none[2][0];
	struct empty plain = make_empty();
	struct { struct empty inner; } nested = {make_empty()};
	return made + sizeof none + sizeof plain + sizeof nested;
}

static int (*const listed)(int) = factorial;

int main(int argc, char **argv, char **envp) {
	extern char **environ;
	CHECK(envp == environ, 1);
	CHECK(arrays(argc + 2), 1000 + 80 * sizeof(long) + 30 + 2);
	CHECK(releases(argc * 1000), 0);
	CHECK(offset(&state, 64) + offset(page, 256) + alignments(argc), 4);
	CHECK(handle->word[1] + handle->count + page[1] + sizeof state, 5 + 'e' + 128);
	CHECK(statics(), 139);
	CHECK(statics(), 140);
	CHECK(next_id(), 1);
	CHECK(twice_next_id(), 3);
	CHECK(listed(argc + 4) + (listed == factorial), 121);
	CHECK(by_value((union outer){{argc + 41}}), 42);
	CHECK(unread_array(argc + 2), 3);
	CHECK(*flags[argc - 1] * 10 + *flags[argc], 42);
	CHECK(without_bytes(), 2);
	CHECK(overlaps(), 2 + 16 + 39 + 127 + 7);
}
