/* A handler runs although the thread that set it is waiting for another, or for a semaphore. */
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/time.h>
#include "../soundness/check.h"

static atomic_int tickets;
static sem_t rung;

static void ring(int number) {
	tickets++;
	sem_post(&rung);
}

static void ring_soon(void) {
	struct itimerval timer = {.it_value = {0, 25000}};
	setitimer(ITIMER_REAL, &timer, 0);
}

static void *take_ticket(void *arg) {
	while (atomic_fetch_sub(&tickets, 1) <= 0) tickets++;
	return arg;
}

int main(void) {
	pthread_t thread;
	void *result = 0;
	sem_init(&rung, 0, 0);
	signal(SIGALRM, ring);

	ring_soon();
	pthread_create(&thread, 0, take_ticket, &thread);
	CHECK(pthread_join(thread, &result), 0);
	CHECK(result == &thread, 1);
	CHECK(sem_wait(&rung), 0);

	ring_soon();
	CHECK(sem_wait(&rung), 0);
	CHECK(tickets, 1);
	return 0;
}
