/* An access that a test guards may have a small number for its address. Each case runs in a
   new thread, whose stack then grows: Go stops if it has made a pointer of that number. */
#include <pthread.h>
#include <stdint.h>
#include <string.h>
#include "check.h"

#define APART __attribute__((noinline))

struct halves { int a, b; };
struct pair { long long a, b; };
struct bytes { char c[16]; };
struct many { long long n[5]; };

static volatile int never, turns = 3;
static volatile uintptr_t small = 64, one = 1;
static char table[256];

APART static int descend(int n) { return n ? descend(n - 1) * 3 % 1001 + descend(never) + 1 : 0; }

static void swap_many(struct many *a, struct many *b) { struct many t = *a; *a = *b; *b = t; }

#define CASE(name, T, access) \
	static T name##_other; \
	APART static long name##_loop(T *p, long at, long far, int n) { \
		long sum = 0; \
		for (int i = 0; i < n; i++) { \
			T *other = &name##_other; \
			if (!i) never = descend(3000) < 0; \
			if ((uintptr_t)p > 4096u + i && i >= never) access; \
		} \
		return sum; \
	} \
	static void *name(void *arg) { return (void *)name##_loop((T *)small, one, small - (uintptr_t)table, turns); }

#define CASES(EACH) \
	EACH(widen_byte, signed char, sum += p[at + 3]) \
	EACH(widen_int, int, sum += p[at + 3]) \
	EACH(set_bit, long, p[at + 3] |= 1L << (i & 31)) \
	EACH(scale, double, p[at + 3] *= *other) \
	EACH(read_volatile, volatile int, sum += p[at + 3]) \
	EACH(write_volatile, volatile short, p[at + 3] = i) \
	EACH(add_atomic, int, __sync_fetch_and_add(&p[at + 3], 1)) \
	EACH(clear_halves, struct halves, memset(&p[at + 3], 0, sizeof *p)) \
	EACH(clear_pair, struct pair, memset(&p[at + 3], 0, sizeof *p)) \
	EACH(read_bytes, struct bytes, *other = p[at + 3]) \
	EACH(write_bytes, struct bytes, p[at + 3] = *other) \
	EACH(read_many, struct many, *other = p[at + 3]) \
	EACH(move_in_table, char, memmove(table + far, table + at, 40)) \
	EACH(swap_in_table, struct many, swap_many((struct many *)(table + far), other)) \
	EACH(copy_by_number, struct many, *other = *(struct many *)((uintptr_t)table + far)) \
	EACH(scale_in_table, char, table[far] *= 3) \
	EACH(add_in_table, char, __sync_fetch_and_add((int *)(table + far), 1)) \
	EACH(watch_table, char, sum += *(volatile int *)(table + far))

CASES(CASE)

static void in_thread(void *(*run)(void *)) {
	pthread_t thread;
	void *sum = &thread;
	pthread_create(&thread, 0, run, 0);
	pthread_join(thread, &sum);
	CHECK(sum == 0, 1);
}

int main(void) {
#define RUN(name, T, access) in_thread(name);
	CASES(RUN)
	return 0;
}
