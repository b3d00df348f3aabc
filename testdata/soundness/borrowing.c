/* Ways in which the address of a local outlives the call that it is passed to. */
#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include "check.h"

int *kept, anchor;
ptrdiff_t distance;
uintptr_t number;
char text[40];
jmp_buf back;
struct box { int *p; };

void poke(void) { ++*kept; }
void poke_number(void) { ++*(int *)number; }
void poke_distance(void) { ++*(int *)((char *)&anchor + distance); }
void poke_text(void) { void *p; sscanf(text, "%p", &p); ++*(int *)p; }

void by_number(int *p) { number = (uintptr_t)p; }
void by_distance(int *p) { distance = (char *)p - (char *)&anchor; }
void by_either_distance(int *p, int *q, int n) { distance = (char *)(n ? p : q) - (char *)(n ? q : p); }
void by_text(int *p) { sprintf(text, "%.0s%p", "", (void *)p); }
void by_varargs(int n, ...) { va_list list; va_start(list, n); kept = va_arg(list, int *); va_end(list); }
void by_bytes(int *p) { memcpy(&kept, &p, sizeof p); }
void by_value(struct box b) { kept = b.p; }
struct box boxed(int *p) { return (struct box){p}; }
void by_result(int *p) { kept = memset(p, 0, sizeof *p); }
void by_search(int *p) { *p = 0; kept = memchr(p, 0, 1); }
void by_end(int *p) { *p = 0; strtol((char *)p, (char **)&kept, 10); }
int keeps_key(const void *key, const void *element) { kept = (int *)key; return 0; }
void by_callback(int *p) { bsearch(p, &anchor, 1, sizeof anchor, keeps_key); }
void by_jump(int *p) { kept = p; longjmp(back, 1); }
void by_catch(int *p) { if (!setjmp(back)) by_jump(p); }
void odd(int *p, int *q, int n);
void even(int *p, int *q, int n) { if (n) odd(q, p, n - 1); else kept = p; }
void odd(int *p, int *q, int n) { even(p, q, n); }
int *second(int *p, int *q, int n) { return n ? second(q, p, n - 1) : p; }
void (*hook)(int *) = by_bytes;

#define CASE(name, keep, change) int name(int n) { int x; keep; x = 1; change; return x; }
CASE(c1, by_number(&x), poke_number())
CASE(c2, by_distance(&x), poke_distance())
CASE(c3, by_either_distance(&x, &anchor, n), poke_distance())
CASE(c4, by_text(&x), poke_text())
CASE(c5, by_varargs(n, &x), poke())
CASE(c6, by_bytes(&x), poke())
CASE(c7, by_value(boxed(&x)), poke())
CASE(c8, by_result(&x), poke())
CASE(c9, by_search(&x), poke())
CASE(c10, by_end(&x), poke())
CASE(c11, by_callback(&x), poke())
CASE(c12, by_catch(&x), poke())
CASE(c13, even(&anchor, &x, n), poke())
CASE(c14, kept = second(&anchor, &x, n), poke())
CASE(c15, hook(&x), ++*kept)
CASE(c16, int *p = n ? &x : &anchor, ++*p)
CASE(c17, int *p = &anchor; p += &x - p, ++*p)

/* The pointer is fetched before the local is kept only in the first iteration. */
int fetched_again(int n) {
	int x, sum = 0;
	kept = &anchor;
	for (int i = 0; i <= n; i++) { int *p = kept; x = 1; ++*p; sum += x; kept = &x; }
	return sum;
}

/* A distance leads there from a parameter, and from a pointer that was fetched before. */
int *volatile anything;
int moved_parameter(int *p) { int x; ptrdiff_t d = &x - p; anything = &x; x = 1; ++p[d]; return x; }
int moved_early_load(int **at) { int *p = *at, x; ptrdiff_t d = &x - p; anything = &x; x = 1; ++p[d]; return x; }

/* An inner activation's parameter points to the outer one's local. */
int nested(int *p, int n) { int x = 1; if (n) nested(&x, n - 1); ++*p; return x; }

/* Only the lock and the buffer escape, and the members beside them are still shared. */
struct { int *count; pthread_mutex_t lock; pthread_cond_t done; int finished; } shared;
struct { int before; char buffer[256]; } stream;

void *work(void *unused) {
	pthread_mutex_lock(&shared.lock);
	++*shared.count, shared.finished = 1;
	pthread_cond_signal(&shared.done);
	pthread_mutex_unlock(&shared.lock);
	return 0;
}

int counted(void) {
	pthread_t thread;
	int *count = shared.count = malloc(sizeof *count);
	pthread_mutex_init(&shared.lock, 0), pthread_cond_init(&shared.done, 0);
	pthread_mutex_lock(&shared.lock);
	pthread_create(&thread, 0, work, 0);
	for (*count = 1; !shared.finished;) pthread_cond_wait(&shared.done, &shared.lock);
	int result = *count;
	pthread_mutex_unlock(&shared.lock);
	pthread_join(thread, 0);
	return result;
}

int buffered(void) {
	FILE *file = fopen("/dev/null", "w");
	int found = 0;
	setvbuf(file, stream.buffer, _IOFBF, sizeof stream.buffer);
	stream.buffer[40] = 0;
	for (int i = 0; i < 100; i++) fputc('x', file);
	found = stream.buffer[40] == 'x';
	fclose(file);
	return found;
}

/* A long copy moves a pointer that lies where its type declares none. */
struct large { int *first; char bytes[1000]; int *last; } from, to;

int smuggled(void) {
	int x, *p = &x, *q;
	memcpy(from.bytes + 3, &p, sizeof p);
	to = from;
	memcpy(&q, to.bytes + 3, sizeof q);
	x = 1;
	++*q;
	return x;
}

int main(int n, char **v) {
	int (*cases[])(int) = {c1, c2, c3, c4, c5, c6, c7, c8, c9, c10, c11, c12, c13, c14, c15, c16, c17};
	for (unsigned i = 0; i < sizeof cases / sizeof *cases; i++) CHECK(i * 10 + cases[i](n), i * 10 + 2);
	CHECK(fetched_again(n), 3);
	anything = (int *)(uintptr_t)&anchor;
	CHECK(moved_parameter((int *)(uintptr_t)anything), 2);
	kept = (int *)(uintptr_t)&anchor;
	CHECK(moved_early_load(&kept), 2);
	CHECK(nested(&anchor, n), 2);
	CHECK(counted(), 2);
	CHECK(buffered(), 1);
	CHECK(smuggled(), 2);
}
