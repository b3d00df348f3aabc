#include "lib.h"

#include <errno.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

struct store { int value; };
int calls;
_Alignas(128) int aligned = 3;
int *volatile seen;
int misalignment(void) { seen = &aligned; return (uintptr_t)seen % 128; }

unsigned sum(const unsigned char *data, size_t size) { unsigned total = 0; while (size--) total += *data++; return total; }
void fill(int32_t *values, int count, int32_t value) { while (count--) values[count] = value; }
void shift(char *dst, const char *src, size_t dstLen, size_t srcLen) { for (size_t i = 0; i < dstLen && i < srcLen; i++) memcpy(dst + i, src + i, strnlen(src + i, 1)); }
int dot(const int *a, const int *b, int n) { int total = 0; while (n--) total += a[n] * b[n]; return total; }
int count_a(const char *text, uint8_t length) { int n = 0; while (length--) n += text[length] == 'a'; return n; }
bool is_null(const void *data, size_t size) { return !data; }
int first_line(const char *s) { return strcspn(s, "\r\n"); }
int count_between(const char *begin, const char *end) { int n = 0; while (begin != end) n += *begin++ == 'a'; return n; }
const char *prefix(size_t *length) { *length = 2; return "abc"; }
void digest(unsigned char *out) { memset(out, 7, 32); }
int divide(int a, int b, int *remainder) { *remainder = a % b; return a / b; }
void increment(long *n) { if (n) ++*n; }
void origin(point *p) { *p = (point){1, 2, {3}, 4}; }
void move_x(point *p, int x) { p->x = x; }
point mirrored(point p) { p.x = -p.x; return p; }
const char *color_name(color c) { return c == BLUE ? "blue" : NULL; }
int mixed_total(mixed m) { calls++; return m.c + m.low + m.high + m.on + m.whole + m.at.y + m.row[3] + strlen(m.name); }
tight tighten(int n) { return (tight){1, n}; }
int store_open(store **out) { *out = malloc(sizeof **out); (*out)->value = 9; return 0; }
int store_close(store *s) { int value = s->value; free(s); return value; }
int func(int type, int len, int string) { return type + len + string; }

int deep_sum(const unsigned char *data, size_t size, void (*between)(void)) { between(); return sum(data, size); }
unsigned recursive_hash(const unsigned char *data, size_t size, int depth) { return depth ? recursive_hash(data, size, depth - 1) % 1000 ^ data[depth % size] : 0; }
int each(void (*visit)(const char *, const int *, size_t, point)) {
	if (!visit) return -1;
	int values[] = {4, 5, 6};
	visit("three", values, 3, (point){.weight = 1.5});
	return 0;
}
static int (*handler)(int);
void set_handler(int (*h)(int)) { handler = h; }
int run_handler(int n) { return handler(n); }
int apply(const table *t, int n) { return t->apply(n); }

static pthread_mutex_t mutex;
static pthread_key_t key;
static int ended;
static void end_thread(void *value) { __atomic_add_fetch(&ended, 1, __ATOMIC_SEQ_CST); }
__attribute__((constructor)) static void start(void) {
	pthread_mutexattr_t a;
	pthread_mutexattr_init(&a);
	pthread_mutexattr_settype(&a, PTHREAD_MUTEX_RECURSIVE);
	pthread_mutex_init(&mutex, &a);
	pthread_key_create(&key, end_thread);
}
int locked(int (*inside)(void)) { pthread_mutex_lock(&mutex); int n = inside(); pthread_mutex_unlock(&mutex); return n + 1; }

static _Thread_local jmp_buf *catcher;
static _Thread_local int thrown, counter;
int protect(void (*body)(void)) { jmp_buf b; catcher = &b; if (setjmp(b)) return thrown; body(); return 0; }
void throw(int code) { thrown = code; longjmp(*catcher, 1); }

int fail(int code) { if (code) errno = code; return -!!code; }
int next_on_thread(void) { return ++counter; }
void watch_thread(void) { pthread_setspecific(key, &key); }
int ended_threads(void) { return __atomic_load_n(&ended, __ATOMIC_SEQ_CST); }

int print(const char *format, ...) { return 0; }
int vprint(const char *format, va_list list) { return 0; }
_Complex double rotate(_Complex double z) { return z; }
