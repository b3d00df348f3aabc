/* Constructors and destructors run in gcc's order, on main's thread. Undefined weak names are null. */
#include <string.h>
#include <unistd.h>
#include "../soundness/check.h"

static char order[20];
static int early, late, *chosen = &early, limit = 1;
static __thread int mark;
static char *heap;

static void note(char letter) { order[strlen(order)] = letter; }
static void handler(void) { note('x'); }

__attribute__((constructor)) static void plain(void) {
	char letters[2] = "e", *volatile first = letters;
	note(*first);
	chosen = &late;
	limit = 5;
	mark = 7;
	heap = strdup("set");
	atexit(handler);
}

static void second(void) __attribute__((constructor(200)));
static void second(void) { note('c'); }

__attribute__((constructor(101))) int first(int argc, char **argv, char **environment) {
	note(argc > 0 && !argv[argc] && environment ? 'b' : '?');
	return 0;
}

static void from_preinit(void) { note('a'); }
static void from_array(void) { note('d'); }
static void from_fini(void) { note('z'); }
__attribute__((section(".preinit_array"), used)) static void (*preinit)(void) = from_preinit;
__attribute__((section(".fini_array.00300"), used)) static void (*fini)(void) = from_fini;

__attribute__((destructor)) static void end(void) { note(late == 9 ? 'y' : '?'); }

__attribute__((destructor(101))) static void last(void) {
	puts(order);
	fflush(stdout);
	_exit(strcmp(order, "abcdemxyz") != 0);
}

extern int absent_function(int) __attribute__((weak));
extern int absent_variable[4] __attribute__((weak));
extern int atoi(const char *) __attribute__((weak));
static int other_name(int) __attribute__((weakref("absent_target")));
static struct { int (*function)(int); int *element; int *present; } table = {absent_function, &absent_variable[2], &early};

int main(void) {
	__attribute__((section(".init_array.00300"), used)) static void (*init[1])(void) = {from_array};
	note('m');
	*chosen = 3;
	HOLDS(late == 3 && early == 0 && limit == 5 && mark == 7 && !strcmp(heap, "set"));
	if (absent_function) absent_function(absent_variable[0]);
	HOLDS(!absent_function && &absent_variable == 0 && !other_name && (atoi ? atoi("4") : 0) == 4);
	HOLDS(!table.function && (long)table.element == 2 * sizeof(int) && table.present == &early);
	late = 9;
	/* The last destructor gives the status. */
	return 2;
}
