/* Static data, and automatic objects with the same initializers. */
#include <math.h>
#include <setjmp.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include "../soundness/check.h"

struct entry { char name[6]; bool on : 1; int level : 4; short grid[2][3]; union { char small; double real; } as; };

#define ENTRIES { \
	{"first", 2, -3, 1, 2, 3, 4, .name = "ab", .name[4] = 'z'}, \
	[2 ... 3] = {.grid = {[0 ... 1][1 ... 2] = 9}, .as.small = 1, .as.real = -0.0}, \
	[3].level = 7, 5}

static const struct entry entries[] = ENTRIES;

static void check_entries(const struct entry *e) {
	CHECK(memcmp(e[0].name, "ab\0\0z", 6), 0);
	CHECK(e[0].on * 100 + e[0].level + e[0].grid[1][0], 101);
	CHECK(e[1].on + e[1].name[0], 0);
	CHECK(e[2].grid[1][2] + e[2].grid[1][0] + !!signbit(e[2].as.real), 10);
	CHECK(e[3].level * 10 + e[3].grid[0][0] + e[3].grid[0][1], 84);
}

static int twice(int n) { return 2 * n; }
static int opened;
struct handle { int id; };
static struct handle open_next(void) { return (struct handle){++opened}; }

struct ring { struct ring *next; int (*work)(int); const char *label; };
extern struct ring second;
struct ring first = {&second, twice, "first" + 1}, second = {&first}, *third = &(struct ring){&first, twice};
static int *middle = (int[]){1, 2, 3} + 1;
static char *writable = (char[]){"text"};
static union { struct { char c; long n; } padded; void *pointers[2]; } overlay = {.pointers = {&opened, &entries[2].grid[1]}};
static uintptr_t as_number = (uintptr_t)&opened + 2;
static struct { int count; short items[]; } flexible = {3, {4, 5, 6}};
static char sparse[1 << 22] = {[77] = 1, [(1 << 22) - 1] = 2};
static const int base = 6;
static int derived = base * 7, length = sizeof "abc" + "abc"[1];
static bool from_fraction = 0.25;
static unsigned long mixed = 1 ? -1 : 1u;
static double not_a_number = 0.0 / 0.0, infinite = -1e999;
static float tiny = 1e-45f;
static void (*jump)(jmp_buf, int) = longjmp;
int repeated;
int repeated;

typedef float quad[4] __attribute__((aligned(16)));
quad aligned_array = {1, 2, 3, 4};
_Alignas(128) char aligned_byte = 9;
static char *to_aligned = &aligned_byte;

static void addresses(void) {
	static const char *names[] = {"zero", __func__};
	static const char **last = &names[1];
	CHECK(first.next->next == &first && third->next == &first, 1);
	CHECK(first.work(2) + third->work(3), 10);
	CHECK(strcmp(first.label, "irst") || strcmp(*last, "addresses"), 0);
	CHECK(middle[-1] + middle[1], 4);
	writable[0] = 'n';
	CHECK(strcmp(writable, "next"), 0);
	CHECK(overlay.pointers[0] == &opened && overlay.pointers[1] == entries[2].grid[1], 1);
	CHECK(as_number - (uintptr_t)&opened, 2);
	CHECK((uintptr_t)aligned_array % 16 + (uintptr_t)to_aligned % 128 + aligned_array[3] + *to_aligned, 13);
}

static int literal_met_again(void) {
	static int never_null = &first.work != 0;
	struct handle *last = NULL;
	for (int turn = 0; last = &(struct handle){last ? last->id + 1 : 5}, turn < 3; turn++)
		if (turn == 2) return last->id + never_null;
	return 0;
}

int main(int argc, char **argv) {
	static struct entry local_static[] = ENTRIES;
	struct entry automatic[] = ENTRIES;
	struct handle handles[3] = {[0 ... 2] = open_next()};
	static jmp_buf back;
	check_entries(entries);
	check_entries(local_static);
	check_entries(automatic);
	CHECK(sizeof entries / sizeof *entries + sizeof (char[]){"abc"}, 8);
	CHECK(handles[2].id * 10 + opened, 11);
	int *same[2] = {[0 ... 1] = (int[]){open_next().id}};
	CHECK(*same[0] + *same[1] + (same[0] == same[1]), 5);
	addresses();
	CHECK(literal_met_again(), 8);
	CHECK(flexible.items[argc + 1] + sparse[76 + argc] + sparse[sizeof sparse - argc] + repeated, 9);
	CHECK(derived + length + from_fraction, 42 + 4 + 'b' + 1);
	CHECK(mixed, 0xffffffff);
	CHECK(!!isnan(not_a_number) + !signbit(not_a_number) + (infinite < -1e308) + (tiny > 0), 4);
	if (setjmp(back)) return 0;
	jump(back, 1);
	return 1;
}
