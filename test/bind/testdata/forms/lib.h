#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ERR_MISSING (-30798)
#define FLAG_A 0x1
#define FLAG_B (1u << 3)
#define FLAG_BOTH (FLAG_A | FLAG_B)
#define FLAG_ALIAS FLAG_A
#define ALL_BITS (~(uint64_t)0)
#define HALF (1 / 2.0) /* one of two */
#define GREETING "say \"hi\"\n" "`*/`"
#define POINT_SIZE sizeof(point)
#define LAST_COLOR BLUE
#define NOWHERE ((void *)-1)
#define SHIFTED(n) (1 << (n))
#define FOUR SHIFTED(2)
#define MISUSED SHIFTED(1, 2)
#define LIST 1, 2
#define OPENING (
#define BLOCK { return; }
#define HERE __LINE__
#define CALLS twice(1)
#define ENDLESS (1.0 / 0)

typedef enum {
	RED,
	GREEN = 5,
	BLUE /* the last */
} color;
typedef struct { int32_t x, y; uint8_t tag[3]; double weight; } point;
typedef struct __attribute__((packed)) { char c; int n; } tight;
typedef struct { char c; int low : 3; unsigned high : 9; bool on : 1; union { int whole; float real; }; point at; short row[4]; const char *name; int free, read_byte; } mixed;
typedef struct { int (*apply)(int n); } table;
typedef struct store store;
extern int calls, aligned;
int misalignment(void);

/* Adds up the bytes.
go:generate false
//go:build never
+build never
*/
unsigned sum(const unsigned char *data, size_t size);
void fill(int32_t *values, int count, int32_t value);
void shift(char *dst, const char *src, size_t dstLen, size_t srcLen);
int dot(const int *a, const int *b, int n);
int count_a(const char *text, uint8_t length);
bool is_null(const void *data, size_t size);
int first_line(const char *s);
int count_between(const char *begin, const char *end);
const char *prefix(size_t *length);
void digest(unsigned char *out);
int divide(int a, int b, int *remainder);
void increment(long *n);
void origin(point *p);
void move_x(point *p, int x);
point mirrored(point p);
const char *color_name(color c);
int mixed_total(mixed m);
tight tighten(int n);
int store_open(store **out);
int store_close(store *s);
int func(int type, int len, int string);
static inline int twice(int n) { return 2 * n; }

int deep_sum(const unsigned char *data, size_t size, void (*between)(void));
unsigned recursive_hash(const unsigned char *data, size_t size, int depth);
int each(void (*visit)(const char *name, const int *values, size_t count, point at));
void set_handler(int (*handler)(int));
int run_handler(int n);
int apply(const table *t, int n);
int locked(int (*inside)(void));
int protect(void (*body)(void));
void throw(int code);

int fail(int code);
int next_on_thread(void);
void watch_thread(void);
int ended_threads(void);

int print(const char *format, ...);
int vprint(const char *format, va_list list);
_Complex double rotate(_Complex double z);
int missing(void);
