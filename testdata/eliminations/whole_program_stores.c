/* With the whole program in view, a store goes if no callee and no caller can read it. */
#include "suite.h"

typedef struct { int used, spare; } Record;
int level, ticks, last_request, total;

APART void tick(void) { ticks++; }
APART void add_level(void) { total += level; }
APART void put(int *p, int v) { *p = v; }
APART void put_if_odd(int *p, int v) { if (v & 1) *p = v; }
APART void add(int *p, int v) { *p += v; }
APART void clear(Table *t) { memset(t, 0, sizeof *t); }
APART void release(void *p) { if (p) free(p); }

APART void destroy(Table *t) {
	total += t->cells[0];
	release(t);
}

APART void callee_reads_another_global(int v) {
	level = 1; // levcc: store goes
	tick();
	level = v;
}

APART void callee_overwrites(int *p, int v) {
	*p = 1; // levcc: store goes
	put(p, v);
}

APART void callee_fills(Table *t) {
	t->cells[8] = 1; // levcc: store goes
	clear(t);
}

APART void callee_stored_the_same(int *p, int v) {
	put(p, v);
	*p = v; // levcc: store goes
}

APART void callee_of_a_callee_frees(Table *t) {
	ticks += t->length;
	t->length = 1; // levcc: store goes
	destroy(t);
}

APART int no_caller_passes_aliases(int *p, int *q) {
	*p = 1; // levcc: store goes
	int got = *q;
	*p = 2;
	return got;
}

APART void global_is_never_read(int v) {
	last_request = v; // levcc: store goes
	tick();
}

APART void member_is_never_read(Record *r, int v) {
	r->used = v;
	r->spare = v; // levcc: store goes
}

APART int no_caller_reads_the_result(int v, Table *remainders) {
	remainders->cells[v] = v % 3; // levcc: store goes
	return v / 3;
}

APART int object_ends_in_every_caller(Table *t, int i) {
	int got = t->cells[i];
	t->cells[i] = 0; // levcc: store goes
	return got;
}

APART int no_caller_reads_the_fill(Table *t) {
	int got = t->cells[t->length];
	memset(t, 0, sizeof *t); // levcc: store goes
	return got;
}

APART void callee_reads_it(int v) {
	level = 1; // levcc: store stays
	add_level();
	level = v;
}

APART void callee_only_may_overwrite(int *p, int v) {
	*p = 1; // levcc: store stays
	put_if_odd(p, v);
}

APART void callee_reads_before_it_writes(int *p, int v) {
	*p = v; // levcc: store stays
	add(p, 1);
}

APART int one_caller_reads_the_result(int v, Table *remainders) {
	remainders->cells[v] = v % 3; // levcc: store stays
	return v / 3;
}

APART int next_call_reads_it(Table *t, int i) {
	int got = t->cells[i];
	t->cells[i] = got + 1; // levcc: store stays
	return got;
}

APART void member_is_read_as_bytes(Record *r, int v) {
	r->spare = v; // levcc: store stays
}

APART void member_is_read_from_a_copy(Record *r, int v) {
	r->spare = v; // levcc: store stays
}

APART void library_reads_it(char *s, int v) {
	s[1] = '0' + v; // levcc: store stays
}

APART int spare_of_a_copy(const Record *r) {
	Record *copy = memcpy(malloc(sizeof *r), r, hidden(sizeof *r));
	return copy->spare;
}

APART int use_once(int v) {
	Table local = {.cells[4] = v};
	return object_ends_in_every_caller(&local, v);
}

int main(void) {
	int v = hidden(4), x, y = v;
	Table table, key = {hidden(1), {5, 6}}, ignored, also_ignored, remainders = {0}, counters = {0};
	Record *record = malloc(sizeof *record), bytes = {0}, copied = {0};
	char digits[] = "10";
	callee_reads_another_global(v);
	CHECK(level, 4);
	callee_overwrites(&x, v);
	CHECK(x, 4);
	callee_fills(&table);
	CHECK(all(&table, 0, sizeof table, 0), 1);
	callee_stored_the_same(&x, v + 1);
	CHECK(x, 5);
	callee_of_a_callee_frees(calloc(1, sizeof(Table)));
	CHECK(no_caller_passes_aliases(&x, &y), 4);
	CHECK(no_caller_passes_aliases(&y, &x), 2);
	CHECK(y, 2);
	global_is_never_read(v);
	member_is_never_read(record, v);
	CHECK(record->used, 4);
	CHECK(no_caller_reads_the_result(v, &ignored), 1);
	CHECK(use_once(v), 4);
	CHECK(no_caller_reads_the_fill(&key), 6);
	callee_reads_it(v);
	CHECK(total + level, 5);
	callee_only_may_overwrite(&x, v);
	CHECK(x, 1);
	callee_reads_before_it_writes(&y, v);
	CHECK(y, 5);
	CHECK(one_caller_reads_the_result(v, &also_ignored), 1);
	CHECK(one_caller_reads_the_result(v + 1, &remainders), 1);
	CHECK(remainders.cells[v + 1], 2);
	for (int i = 0; i < v; i++) CHECK(next_call_reads_it(&counters, v), i);
	member_is_read_as_bytes(&bytes, v);
	CHECK(all(&bytes, 4, 5, 4), 1);
	member_is_read_from_a_copy(&copied, v);
	CHECK(spare_of_a_copy(&copied), 4);
	library_reads_it(digits, v);
	CHECK(atoi(digits), 14);
	CHECK(ticks, 2);
}
