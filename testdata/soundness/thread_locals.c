/* Each thread has its own thread-local variables, which start from their initializers and may be lent to others. */
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <string.h>
#include "check.h"

static int first = 1, second = 2;
static int twice(int n) { return 2 * n; }

_Thread_local long counter = 40;
static __thread int *chosen = &first;
static __thread struct { char name[12]; int (*step)(int); double scale; } settings = {"initial", twice, 0.5};
static __thread _Alignas(128) char line[100];
static __thread volatile sig_atomic_t signalled;
static __thread jmp_buf way_out;
static __thread int mark;
static __thread _Atomic short visits;

static int next_ticket(void) {
	static __thread int ticket = 7;
	return ticket++;
}

static void fail(int code) {
	mark = code;
	longjmp(way_out, 1);
}

static int attempt(int code) {
	mark = 0;
	if (setjmp(way_out)) return mark;
	fail(code);
	return -1;
}

static pthread_key_t key;
static long seen_at_end[8];

/* A thread's variables outlive the destructors of its keys. */
static void at_end(void *slot) { *(long *)slot = counter; }

static void *work(void *arg) {
	long me = (long)arg;
	HOLDS(counter == 40 && *chosen == 1 && line[99] == 0 && signalled == 0);
	HOLDS(!strcmp(settings.name, "initial") && settings.step(4) == 8 && settings.scale == 0.5);
	HOLDS((uintptr_t)line % 128 == 0);
	pthread_setspecific(key, &seen_at_end[me]);
	chosen = &second;
	memset(line, me + 1, sizeof line);
	for (int i = 0; i < 1000; i++) {
		counter += me;
		visits++;
		HOLDS(next_ticket() == 7 + i);
	}
	HOLDS(attempt(me + 1) == me + 1 && line[99] == me + 1 && visits == 1000);
	if (me % 2) pthread_exit(arg);
	return arg;
}

/* One name, and a pointer to what has that name, are two places. */
static int *lent;
static void *borrow(void *arg) {
	mark = 1;
	*lent = 2;
	HOLDS(mark == 1 && lent != &mark);
	chosen = &first;
	*(int **)arg = &second;
	HOLDS(*chosen == 1);
	return 0;
}

static void on_signal(int number) { signalled = number; }

int main(void) {
	pthread_t threads[8];
	counter = 5;
	chosen = &second;
	strcpy(settings.name, "changed");
	signal(SIGUSR1, on_signal);
	raise(SIGUSR1);
	HOLDS(signalled == SIGUSR1);
	pthread_key_create(&key, at_end);
	for (long i = 0; i < 8; i++) pthread_create(&threads[i], 0, work, (void *)i);
	for (long i = 0; i < 8; i++) {
		void *result;
		pthread_join(threads[i], &result);
		HOLDS(result == (void *)i && seen_at_end[i] == 40 + 1000 * i);
	}
	HOLDS(counter == 5 && next_ticket() == 7 && line[0] == 0 && !strcmp(settings.name, "changed"));

	lent = &mark;
	chosen = &first;
	pthread_create(&threads[0], 0, borrow, &chosen);
	pthread_join(threads[0], 0);
	HOLDS(mark == 2 && *chosen == 2);
	return 0;
}
