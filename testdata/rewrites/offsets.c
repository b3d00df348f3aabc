// flags: -pta-off=inline
#include "../soundness/check.h"
#include <stddef.h>

struct node { int first, second; struct node *next; };
int counter, pair[2];
struct node *head;

int past_the_end(struct node *p) { counter = 1; p->second = 2;
	return counter; } // +loads
int first_member(struct node *p) { counter = 1; p->first = 2;
	return counter; } // -loads
int within_array(struct node *p) { pair[1] = 1; p->second = 2; // +simplify
	return pair[1]; } // -loads
int list_head(struct node *p) { head = p; p->next = 0;
	return !head; } // -loads

volatile size_t laundered;
static struct node *unknown(void *p) { laundered = (size_t)p; return (void *)laundered; }

int main(void) {
	static struct node n;
	CHECK(past_the_end(unknown(&n)), 1);
	CHECK(first_member(unknown(&counter)), 2);
	CHECK(within_array(unknown(pair)), 2);
	CHECK(list_head(unknown((char *)&head - offsetof(struct node, next))), 1);
}
