#include "words.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

struct entry {
	struct entry *next;
	int count;
	char word[WORDS_MAX_LENGTH + 1];
};

struct counter {
	struct entry *first;
};

counter *counter_new(void) { return calloc(1, sizeof(counter)); }

void counter_free(counter *c) {
	for (struct entry *e = c->first, *next; e; e = next) {
		next = e->next;
		free(e);
	}
	free(c);
}

static struct entry *find(const counter *c, const char *word, size_t length) {
	struct entry *e = c->first;
	while (e && (strlen(e->word) != length || memcmp(e->word, word, length)))
		e = e->next;
	return e;
}

static int add(counter *c, const char *word, size_t length) {
	if (length > WORDS_MAX_LENGTH) {
		errno = ENAMETOOLONG;
		return -1;
	}
	struct entry *e = find(c, word, length);
	if (!e) {
		e = calloc(1, sizeof *e);
		if (!e)
			return -1;
		memcpy(e->word, word, length);
		e->next = c->first;
		c->first = e;
	}
	e->count++;
	return 0;
}

int counter_add(counter *c, const char *text, size_t length) {
	for (size_t start = 0, end = 0; end <= length; end++) {
		if (end < length && text[end] != ' ')
			continue;
		if (end > start && add(c, text + start, end - start))
			return -1;
		start = end + 1;
	}
	return 0;
}

_Bool counter_find(const counter *c, const char *word, int *count) {
	struct entry *e = find(c, word, strlen(word));
	*count = e ? e->count : 0;
	return e;
}

void counter_each(const counter *c, void (*visit)(const char *word, int times)) {
	for (struct entry *e = c->first; e; e = e->next)
		visit(e->word, e->count);
}
