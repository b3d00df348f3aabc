#include <errno.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>
#include "check.h"

int compared, at_exit;
volatile sig_atomic_t signals;
int seen_by_handler, for_handler;

int compare(const void *a, const void *b) { compared = 1; return **(int *const *)a - **(int *const *)b; }
void last_words(void) { printf("%d\n", at_exit); fflush(stdout); _exit(at_exit != 1); }
void handler(int number) { seen_by_handler = for_handler; signals = 1; }
void *(*allocate)(size_t) = malloc;

int sorted(void) {
	static int x = 2, y = 1;
	int *list[2] = {&x, &y};
	compared = 0;
	qsort(list, 2, sizeof *list, compare);
	y = 5;
	*list[0] = 6;
	return compared + y;
}

int error_number(void) {
	errno = 0;
	strtol("99999999999999999999999", 0, 10);
	return errno;
}

int kept_pointer(void) {
	char text[] = "a b c";
	strtok(text, " ");
	text[3] = ' ';
	strtok(0, " ");
	return text[3];
}

int results_alias(void) {
	char text[] = "12x", *end;
	strtol(text, &end, 10);
	text[2] = 'y';
	*end = 'z';
	int first = text[2];
	*strchr(text, 'z') = 'w';
	return first + text[2];
}

// Readers of tar files compare and print across two member arrays.
int spans_members(int n) {
	struct { int mode; char magic[4], version[4]; int size; } header = {n, "tar ", "abc"};
	header.version[0] = '1';
	int same = !strncmp(header.magic, "tar 1", 5);
	header.version[0] = '2';
	snprintf(header.magic, 8, "tar %d", n);
	return same + header.version[0];
}

int percent_n(void) { int n = 0; char s[8]; sprintf(s, "abc%n", &n); return n; }

int escaped_percent(void) {
	char s[3], out[8];
	int n = 0;
	s[0] = 'o', s[1] = 'k', s[2] = 0;
	sprintf(out, "\%s\45n", s, &n);
	return n + out[1];
}

void print_words(char *out, const char *format, long a) { sprintf(out, format, a); }

int pointers_as_numbers(void) {
	char s[2], out[8];
	int n = 0, m = 0;
	s[0] = 'a', s[1] = 0;
	print_words(out, "%s", (long)s);
	s[0] = 0;
	long at = (long)&n;
	n = 1;
	sscanf("7", "%d", at);
	at = (long)&m;
	m = 1;
	sprintf(out + 1, "xyz%n", at);
	return out[0] + n + m;
}

int lent_state(void) {
	static unsigned state[8];
	char *before = initstate(1, (char *)state, sizeof state);
	unsigned seen = state[3];
	srandom(99);
	seen = seen != state[3];
	setstate(before);
	return seen;
}

int hidden_terminator(void) {
	char s[8] = "1234567";
	strcpy(s, "a\0b");
	return strlen("ab\0c") + s[2];
}

int through_pointer(void) { int *p = allocate(4), *q = p; *p = 1; *q = 2; return *p; }

void with_frame(int *out) { int local; sscanf("1", "%d", &local); *out += local; }

int signalled(void) {
	int spins = 0;
	signal(SIGUSR1, handler);
	for_handler = 4;
	kill(getpid(), SIGUSR1);
	while (!signals) with_frame(&spins);
	for_handler = 5;
	return seen_by_handler;
}

void stop(int really) { if (really) exit(1); }

int main(int argc, char **argv) {
	CHECK(sorted(), 7);
	CHECK(error_number(), ERANGE);
	CHECK(kept_pointer(), 0);
	CHECK(results_alias(), 'z' + 'w');
	CHECK(spans_members(argc + 2), 1 + '3');
	CHECK(percent_n(), 3);
	CHECK(escaped_percent(), 2 + 'k');
	CHECK(pointers_as_numbers(), 'a' + 7 + 3);
	CHECK(lent_state(), 1);
	CHECK(hidden_terminator(), 2 + '3');
	CHECK(through_pointer(), 2);
	CHECK(signalled(), 4);
	atexit(last_words);
	at_exit = 1;
	stop(argc);
	at_exit = 2;
}
