#include "lib.h"

#include <string.h>

static int add(const void *p, size_t n) { int sum = 0; while (n--) sum += ((const char *)p)[n]; return sum; }

int two_named(const void *items, size_t item_size, size_t item_count) { return add(items, item_size * item_count); }
int size_first(size_t size, const void *base, size_t n) { return add(base, size * n); }
int one_element(const char *elems, size_t elem_size, int many) { return add(elems, elem_size * many); }
int rows(const char *rows, size_t row_len, size_t row_count) { return add(rows, row_len * row_count); }
int wider(const void *data, size_t count) { return add(data, count * sizeof(int)); }
int in_bytes(const int *words, size_t nbytes) { return add(words, nbytes); }
int grid(const int *matrix, int n, int cols) { return add(matrix, sizeof(int) * n * cols); }
int keyed(const unsigned char *key, size_t length, const unsigned char *src) { return key[15] + add(src, length); }
int compare(const char *a, const char *b, size_t n) { return memcmp(a, b, n); }
int up_to(const char *p, const bounds *b) { int sum = 0; while (p < b->end) sum += *p++; return sum; }
void with_size_type(void (*visit)(const char *text, size_t used)) { visit("abc", 1); }
void with_letter(void (*visit)(const char *text, int l)) { visit("abc", 1); }
void with_end(void (*visit)(const char *from, const char *to)) { const char *s = "abc"; visit(s, s + 1); }

int like_read(int fd, void *buf, size_t count) { return add(buf, count); }
int has_magic(const unsigned char *data, size_t size) { return size >= 2 && data[1] == 'Z'; }
int wrap(const char *text, size_t length, int width) { return add(text, length) / width; }
int named(const char *name, const char *data, size_t size) { return strlen(name) + add(data, size); }
int is_end(const char *text, const bounds *b) { return text == b->end || strlen(text) == 0; }
int utf8_length(const unsigned char *text) { return strlen((const char *)text); }
void append(char *buf, size_t size, const char *text) { strncat(buf, text, size - strlen(buf) - 1); }
