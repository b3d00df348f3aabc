#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include "check.h"

struct record { int key; char name[4], rest[4]; int cells[2], count; };

int steps_back(int back) {
	static struct record r;
	int *key = (int *)(r.name + back);
	r.key = 1;
	*key = 9;
	return r.key;
}

int address_of_subscript(int i) {
	static struct record r;
	int *past = &r.cells[i];
	r.count = 1;
	*past = 9;
	return r.count;
}

int walks_on(size_t n) {
	static struct record r;
	r.count = 7;
	for (int *p = r.cells; n; n--) *p++ = 0;
	return r.count;
}

int string_reads_on(void) {
	static struct record r;
	memset(r.name, 'a', 4);
	r.rest[0] = 'b';
	int length = strlen(r.name);
	r.rest[0] = 0;
	return length;
}

int string_writes_on(const char *text) {
	static struct record r;
	r.rest[0] = 1;
	strcpy(r.name, text);
	return r.rest[0];
}

static void *wrapper(size_t n) { return calloc(n, 1); }

int rebased_here(int i) {
	char *old = wrapper(16), *fresh = wrapper(16), *p = old + i;
	p += fresh - old;
	fresh[1] = 1;
	*p = 5;
	return fresh[1];
}

static void set_at(char *p, ptrdiff_t by) { p[-by] = 5; }

int rebased_in_callee(int i) {
	char *old = wrapper(16), *fresh = wrapper(16);
	fresh[1] = 1;
	set_at(old + i, old - fresh);
	return fresh[1];
}

struct move { long by; };
static void measure(struct move *m, char *to, char *from) { m->by = to - from; }

int rebased_through_memory(int i) {
	char *old = malloc(16), *fresh = malloc(16);
	struct move m, copy;
	measure(&m, fresh, old);
	memcpy(&copy, &m, sizeof m);
	fresh[1] = 1;
	old[i + copy.by] = 5;
	return fresh[1];
}

static uintptr_t between(void *to, void *from) { return (uintptr_t)to - (uintptr_t)from; }

int rebased_by_addresses(int i) {
	char *old = malloc(16), *fresh = malloc(16);
	uintptr_t by = between(fresh, old);
	fresh[1] = 1;
	(old + i)[by] = 5;
	return fresh[1];
}

int rebased_as_number(int i) {
	char *old = malloc(16), *fresh = malloc(16);
	char *p = (char *)((uintptr_t)(old + i) + (fresh - old));
	fresh[1] = 1;
	*p = 5;
	return fresh[1];
}

int rebased_between_names(int i) {
	static char old[16], fresh[16];
	char *p = old + i;
	p += fresh - old;
	fresh[1] = 1;
	*p = 5;
	return fresh[1];
}

// Both buffers are among the targets of p, each in its own context.
static int moved(char *p, long by, char *q) {
	*q = 1;
	p[by] = 5;
	return *q;
}

static long gap(char *to, char *from) { return to - from; }

int rebased_in_one_context(void) {
	char *a = malloc(16), *b = malloc(16);
	return moved(a, gap(b, a), b) + moved(b, gap(a, b), a);
}

int main(int argc, char **argv) {
	CHECK(steps_back(-4 * argc), 9);
	CHECK(address_of_subscript(2 * argc), 9);
	CHECK(walks_on(3 * argc), 0);
	CHECK(string_reads_on(), 5);
	CHECK(string_writes_on(argc ? "abcde" : ""), 'e');
	CHECK(rebased_here(argc), 5);
	CHECK(rebased_in_callee(argc), 5);
	CHECK(rebased_through_memory(argc), 5);
	CHECK(rebased_by_addresses(argc), 5);
	CHECK(rebased_as_number(argc), 5);
	CHECK(rebased_between_names(argc), 5);
	CHECK(rebased_in_one_context(), 10);
}
