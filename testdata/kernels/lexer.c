/* A scanner that keeps its position in a struct and copies words to a pool. */
#include "xalloc.h"

typedef struct { const char *text; size_t at, end; int line, column; } Scanner;
typedef struct { char *bytes; size_t used; unsigned hash; int words; } Pool;

static int peek(const Scanner *s) { return s->at < s->end ? s->text[s->at] : 0; }

static void skip(Scanner *s) {
	if (s->text[s->at++] == '\n') {
		s->line++;
		s->column = 0;
	}
	s->column++;
}

static void append(Pool *pool, char c) {
	pool->bytes[pool->used++] = c;
	pool->hash = pool->hash * 33 + c;
}

void scan(Scanner *s, Pool *pool) {
	while (peek(s)) {
		if (peek(s) <= ' ') {
			skip(s);
			continue;
		}
		while (peek(s) > ' ') {
			append(pool, peek(s));
			skip(s);
		}
		append(pool, 0);
		pool->words++;
	}
}

int main(void) {
	enum { SIZE = 1 << 14 };
	char *text = xmalloc(SIZE);
	for (int i = 0; i < SIZE; i++)
		text[i] = i % 72 == 71 ? '\n' : i % 12 == 11 ? ' ' : 'a' + i * 7 % 26;
	Scanner *s = xcalloc(1, sizeof *s);
	Pool *pool = xcalloc(1, sizeof *pool);
	pool->bytes = xmalloc(SIZE + 1);
	s->text = text;
	s->end = SIZE;
	for (int round = 0; round < 5000; round++) {
		s->at = pool->used = 0;
		scan(s, pool);
	}
	printf("%d %d %d %u\n", s->line, s->column, pool->words, pool->hash);
	return 0;
}
