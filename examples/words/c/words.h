#include <stddef.h>

/* The longest word that a counter takes. */
#define WORDS_MAX_LENGTH (1 << 5)

/* A counter knows how often it has seen each word. */
typedef struct counter counter;

counter *counter_new(void);
void counter_free(counter *c);

/* Counts the words of a text. Returns -1, with errno set, if one is too long. */
int counter_add(counter *c, const char *text, size_t length);

/* Returns whether the word was seen, and how often. */
_Bool counter_find(const counter *c, const char *word, int *count);

/* Calls visit for each word, the newest first. */
void counter_each(const counter *c, void (*visit)(const char *word, int times));
