#include <pthread.h>
#include <stdio.h>

void NOALIAS(void *, void *), MAYALIAS(void *, void *), keep(void *);
int *outside(void);

int guarded, logged, inside, handed;
struct { int *item; pthread_mutex_t lock; } queue = {&guarded};
struct { char buffer[64]; int *item; } journal = {"", &logged};
struct { int *before; union { char buffer[64]; int *item; } u; } overlaid = {0, {.item = &inside}};
struct { int *item; int member; } whole = {&handed};

int main(void) {
	pthread_mutex_lock(&queue.lock);
	setvbuf(stdout, journal.buffer, _IOFBF, sizeof journal.buffer);
	setvbuf(stderr, overlaid.u.buffer, _IOFBF, sizeof overlaid.u);
	keep(&whole.member);

	int *unknown = outside();
	NOALIAS(unknown, &queue);
	NOALIAS(unknown, queue.item);
	NOALIAS(unknown, &journal);
	NOALIAS(unknown, journal.item);
	MAYALIAS(unknown, &inside);
	MAYALIAS(unknown, &whole.item);
	MAYALIAS(unknown, &handed);
}
