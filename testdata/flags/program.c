/* A little of everything that ccgo's flags bear on. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "inlined.h"

#define COUNT 6
#define ALIAS COUNT
#define WIDE unsigned long
#define PER_BLOCK ((1024 - 8) / sizeof(struct item))
#define NEGATED (- -COUNT)
#define SPELL(x) #x
#define FORMULA SPELL(a+b - c)
#define RATIO (1.0 / 4)
#define TITLE "items"
#define CHANGES 1
#undef CHANGES
#define CHANGES (2 + \
	COUNT)

enum colour { RED, GREEN = 5, BLUE };
typedef union { int number; float real; } payload;
struct item { enum colour colour; unsigned small : 3; payload payload; struct item *next; };

int table[COUNT] = {3, 1, 4, 1, 5, 9};
static const char *const names[] = {"red", "green", "blue"};
static WIDE calls;

static void push(struct item **list, int n) {
	struct item *item = calloc(1, sizeof *item);
	*item = (struct item){n & 1 ? GREEN : BLUE, n, {n}, *list};
	*list = item;
	calls++;
}

int interpret(const int *code, int n) {
	static int runs;
	int value = ++runs;
	for (int i = 0; i < n; i++) {
		switch (code[i]) {
		case 1: value += 2; break;
		case 3: value *= 3; break;
		case 4: value -= twice(i); continue;
		default: value ^= code[i];
		}
		value++;
	}
	return value;
}

int (*hook)(const int *, int) = interpret;

int main(void) {
	struct item *list = NULL;
	char text[32];
	for (int i = 0; i < ALIAS; i++)
		push(&list, table[i]);
	strcpy(text, TITLE);
	for (; list; list = list->next)
		printf("%s %d %d %d\n", names[list->colour - 4], (int)list->colour - 6 < 0, list->small, list->payload.number);
	printf("%s %lu %d %d %s\n", text, calls, hook(table, COUNT), NEGATED + CHANGES, FORMULA);
	return 0;
}
