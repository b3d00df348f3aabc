#include <stddef.h>

typedef struct holder holder;
typedef struct { const char *data; size_t size; } span;
typedef struct { int (*look)(const char *data); } hooks;

holder *holder_new(void);
void holder_set_hook(holder *h, int (*look)(const char *data));
size_t use_what_is_kept(holder *h);

// Each of these may keep, free or return its pointer.
void keep_in_global(const char *data, size_t size);
void keep_in_callee(const char *data, size_t size);
void keep_in_struct(const char *data, size_t size);
void keep_in_handle(holder *h, const char *data, size_t size);
void keep_in_out_parameter(const char **out, const char *data, size_t size);
span keep_in_result(const char *data, size_t size);
void keep_as_number(const char *data, size_t size);
void keep_as_distance(const char *data, size_t size);
void keep_by_copy(const char *data, size_t size);
void keep_in_union(const char *data, size_t size);
void keep_in_recursion(const char *data, size_t size);
void keep_through_table(const char *data, size_t size);
void keep_through_varargs(const char *data, size_t size);
void keep_what_is_returned(const char *data, size_t size);
void keep_what_libc_finds(const char *data, size_t size);
void keep_the_end(const char *data, size_t size);
void keep_as_text(const char *data, size_t size);
void keep_in_libc(char *data, size_t size);
void keep_in_thread(char *data, size_t size);
void keep_after_setjmp(const char *data, size_t size);
void keep_in_callback(int (*look)(const char *data), const char *data, size_t size);
void keep_in_public_hook(hooks *h, const char *data, size_t size);
void keep_in_private_hook(holder *h, const char *data, size_t size);
void keep_by_freeing(char *data, size_t size);
void keep_by_resizing(char *data, size_t size);
const char *keep_by_returning(const char *data, size_t size);
void keep_string(const char *text);
void keep_variable(int *value);
void write_string(char *text);

// These only use it.
size_t lend_to_callee(const char *data, size_t size);
size_t lend_to_recursion(const char *data, size_t size);
size_t lend_to_libc(const char *data, size_t size);
size_t lend_aligned(const char *data, size_t size);
size_t lend_through_table(const char *data, size_t size);
size_t lend_string(const char *text);
