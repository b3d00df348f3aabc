#include "lib.h"

#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct holder { const char *data; int (*look)(const char *); };
static const char *kept;
static span kept_span;
static uintptr_t number;
static ptrdiff_t distance;
static char anchor[32];

static int first(const char *data) { return *data; }
static int second(const char *data) { return data[1]; }
static int remember(const char *data) { kept = data; return 0; }
static const char *next(const char *data) { return data + 1; }
static void pass_on(const char *data) { remember(next(data)); }
static void last(int n, ...) { va_list list; va_start(list, n); kept = va_arg(list, const char *); va_end(list); }
static void *in_thread(void *data) { return (void *)(size_t)*(char *)data; }

holder *holder_new(void) { holder *h = calloc(1, sizeof *h); h->look = first; return h; }
void holder_set_hook(holder *h, int (*look)(const char *)) { h->look = look; }
size_t use_what_is_kept(holder *h) { return *kept + *kept_span.data + *h->data + *(char *)number + anchor[distance]; }

void keep_in_global(const char *data, size_t size) { kept = data + size; }
void keep_in_callee(const char *data, size_t size) { pass_on(data); }
void keep_in_struct(const char *data, size_t size) { span local = {data, size}; kept_span = local; }
void keep_in_handle(holder *h, const char *data, size_t size) { h->data = data; }
void keep_in_out_parameter(const char **out, const char *data, size_t size) { *out = data; }
span keep_in_result(const char *data, size_t size) { return (span){data, size}; }
void keep_as_number(const char *data, size_t size) { number = (uintptr_t)data & ~(uintptr_t)7; }
void keep_as_distance(const char *data, size_t size) { distance = data - (size ? anchor : data); }
void keep_by_copy(const char *data, size_t size) { memcpy(&kept, &data, sizeof data); }
void keep_in_union(const char *data, size_t size) { union { const char *p; uintptr_t n; } u = {data}; number = u.n; }
static void descend(const char *data, size_t size) { if (size) keep_in_recursion(data + 1, size - 1); else kept = data; }
void keep_in_recursion(const char *data, size_t size) { descend(data, size); }
void keep_through_table(const char *data, size_t size) { static int (*const table[])(const char *) = {first, remember}; table[size & 1](data); }
void keep_through_varargs(const char *data, size_t size) { last(1, data); }
void keep_what_is_returned(const char *data, size_t size) { kept = next(data); }
void keep_what_libc_finds(const char *data, size_t size) { kept = memchr(data, 'a', size); }
void keep_the_end(const char *data, size_t size) { strtol(data, (char **)&kept, 10); }
void keep_as_text(const char *data, size_t size) { snprintf(anchor, sizeof anchor, "%p", data); }
void keep_in_libc(char *data, size_t size) { setvbuf(stdout, data, _IOFBF, size); }
void keep_in_thread(char *data, size_t size) { pthread_t t; pthread_create(&t, NULL, in_thread, data); }
void keep_after_setjmp(const char *data, size_t size) { jmp_buf b; if (setjmp(b)) kept = data; else longjmp(b, 1); }
void keep_in_callback(int (*look)(const char *), const char *data, size_t size) { look(data); }
void keep_in_public_hook(hooks *h, const char *data, size_t size) { if (!h->look) h->look = first; h->look(data); }
void keep_in_private_hook(holder *h, const char *data, size_t size) { h->look(data); }
void keep_by_freeing(char *data, size_t size) { if (size > 9) free(data); }
void keep_by_resizing(char *data, size_t size) { free(realloc(data, size)); }
const char *keep_by_returning(const char *data, size_t size) { return size ? next(data) : ""; }
void keep_string(const char *text) { pass_on(text); }
void keep_variable(int *value) { *value = 1; kept = (char *)value; }
void write_string(char *text) { text[strlen(text) - 1] = 0; }

size_t lend_to_callee(const char *data, size_t size) { return first(next(data)) + (next(data) - data); }
size_t lend_to_recursion(const char *data, size_t size) { return size ? *data + lend_to_recursion(data + 1, size - 1) : 0; }
size_t lend_to_libc(const char *data, size_t size) { return (const char *)memchr(data, 2, size) - data; }
size_t lend_aligned(const char *data, size_t size) { return ((uintptr_t)data & 7) < 8 ? *data : 0; }
size_t lend_through_table(const char *data, size_t size) { static int (*const table[])(const char *) = {first, second}; return table[size & 1](data); }
size_t lend_string(const char *text) { kept = strdup(text); snprintf(anchor, sizeof anchor, "%s", text); return atoi(anchor) + strtol(text, NULL, 10); }
