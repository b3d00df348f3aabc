// flags: -pta-world=open
/* Nothing reads an object after its end, but some stores are wanted even so. */
#include "unknown.h"

APART static void release(void *p) { free(p); }
APART static void release_checked(void *p) { if (p) free(p); }
APART static void release_if(void *p, int wanted) { if (wanted) free(p); }

APART static void release_after_read(int *p) {
	seen = *p;
	free(p);
}

APART void store_before_free(Point *p) {
	p->y = 1; // levcc: store goes
	free(p);
}

APART void store_at_any_index_before_free(int *p, unsigned char i) {
	p[i] = 1; // levcc: store goes
	free(p);
}

APART void fill_before_free(char *p, size_t n) {
	memset(p, 0, n); // levcc: store goes
	free(p);
}

APART void copy_before_free(Table *t, const Table *from) {
	*t = *from; // levcc: store goes
	free(t);
}

APART void before_two_frees(int *p, int *q) {
	*p = 1; // levcc: store goes
	free(q);
	free(p);
}

APART void before_a_wrapper(int *p) {
	*p = 1; // levcc: store goes
	release(p);
}

APART void before_a_wrapper_that_tests(Table *t) {
	memset(t, 0, sizeof *t); // levcc: store goes
	release_checked(t);
}

APART void freed_or_overwritten(int *p, int done) {
	*p = 1; // levcc: store goes
	if (done) free(p);
	else *p = 2;
}

APART void store_before_return(int v) {
	int local = v;
	show(&local);
	local = 0; // levcc: store goes
}

APART void fill_before_return(int v) {
	int key[50] = {v};
	show(key);
	memset(key, 0, sizeof key); // levcc: store goes
}

APART void store_before_end_of_block(int v) {
	{
		Point local = {v, v};
		show(&local);
		local.x = 0; // levcc: store goes
	}
	pass_time();
}

APART void store_before_end_of_iteration(int n) {
	for (int i = 0; i < n; i++) {
		int local = i;
		show(&local);
		local = -1; // levcc: store goes
	}
	pass_time();
}

static inline void wipes_its_local(int v) {
	int key[50] = {v};
	show(key);
	memset(key, 0, sizeof key); // levcc: store goes
}

APART void return_of_an_inlined_function(int v) {
	wipes_its_local(v);
	pass_time();
}

APART void wrapper_only_may_free(int *p, int wanted) {
	*p = 1; // levcc: store stays
	release_if(p, wanted);
}

APART void wrapper_reads_first(int *p) {
	*p = 1; // levcc: store stays
	release_after_read(p);
}

APART void another_block_is_freed(int *p, int *q) {
	*p = 1; // levcc: store stays
	free(q);
}

APART int *realloc_keeps_the_bytes(int *p) {
	*p = 1; // levcc: store stays
	return realloc(p, 100000);
}

APART int alias_reads_before_free(int *p, int *q) {
	*p = 1; // levcc: store stays
	int got = *q;
	free(p);
	return got;
}

APART void block_has_not_ended(int v) {
	int local = v;
	{
		show(&local);
		local = 1; // levcc: store stays
	}
	look();
}

APART void local_is_static(void) {
	static int local;
	show(&local);
	local = 1; // levcc: store stays
}

APART void next_iteration_reads_it(int n) {
	int local = 0;
	for (int i = 0; i < n; i++) {
		show(&local);
		local = i; // levcc: store stays
	}
}

APART void wipe_is_volatile(int *p) {
	*(volatile int *)p = 0; // levcc: store stays
	free(p);
}

APART void wipe_is_explicit(char *p, size_t n) {
	explicit_bzero(p, n); // levcc: store stays
	free(p);
}

static void *(*volatile wipe)(void *, int, size_t) = memset;

APART void wipe_is_through_a_volatile_pointer(char *p) {
	wipe(p, 0, 200); // levcc: call stays
	free(p);
}

APART void wipe_has_a_barrier(int v) {
	int key[50] = {v};
	show(key);
	memset(key, 0, sizeof key); // levcc: store stays
	__asm__ volatile("" : : "r"(key) : "memory");
}

int main(void) {
	int *p = junk();
	store_before_free(junk());
	store_at_any_index_before_free(junk(), hidden(3));
	fill_before_free(junk(), hidden(100));
	copy_before_free(junk(), (Table *)p);
	before_two_frees(junk(), junk());
	before_a_wrapper(junk());
	before_a_wrapper_that_tests(junk());
	freed_or_overwritten(junk(), 1);
	freed_or_overwritten(p, 0);
	CHECK(*p, 2);
	store_before_return(3);
	CHECK(seen, 3);
	fill_before_return(4);
	CHECK(seen, 4);
	store_before_end_of_block(5);
	CHECK(seen, 5);
	store_before_end_of_iteration(7);
	CHECK(seen, 6);
	return_of_an_inlined_function(7);
	CHECK(seen, 7);
	wrapper_only_may_free(p, hidden(0));
	CHECK(*p, 1);
	wrapper_reads_first(junk());
	CHECK(seen, 1);
	another_block_is_freed(p = junk(), junk());
	CHECK(*p, 1);
	CHECK(*realloc_keeps_the_bytes(junk()), 1);
	p = junk();
	CHECK(alias_reads_before_free(p, p), 1);
	block_has_not_ended(8);
	CHECK(seen, 1);
	local_is_static();
	look();
	CHECK(seen, 1);
	next_iteration_reads_it(5);
	CHECK(seen, 3);
	wipe_is_volatile(junk());
	wipe_is_explicit(junk(), hidden(100));
	wipe_is_through_a_volatile_pointer(junk());
	wipe_has_a_barrier(9);
	CHECK(seen, 9);
}
