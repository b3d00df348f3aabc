#include <stddef.h>

typedef struct { const char *end; } bounds;

// With a slice or a string, each of these would go wrong.
int two_named(const void *items, size_t item_size, size_t item_count);
int size_first(size_t size, const void *base, size_t n);
int one_element(const char *elems, size_t elem_size, int many);
int rows(const char *rows, size_t row_len, size_t row_count);
int wider(const void *data, size_t count);
int in_bytes(const int *words, size_t nbytes);
int grid(const int *matrix, int n, int cols);
int keyed(const unsigned char *key, size_t length, const unsigned char *src);
int compare(const char *a, const char *b, size_t n);
int up_to(const char *p, const bounds *b);
void with_size_type(void (*visit)(const char *text, size_t used));
void with_letter(void (*visit)(const char *text, int l));
void with_end(void (*visit)(const char *from, const char *to));

// These would not.
int like_read(int fd, void *buf, size_t count);
int has_magic(const unsigned char *data, size_t size);
int wrap(const char *text, size_t length, int width);
int named(const char *name, const char *data, size_t size);
int is_end(const char *text, const bounds *b);
int utf8_length(const unsigned char *text);
void append(char *buf, size_t size, const char *text);
