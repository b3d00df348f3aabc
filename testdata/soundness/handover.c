// Main and a thread take turns. Each sees what the other has written, in globals
// and in the other's locals.
#include <pthread.h>
#include "check.h"

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static int turn, from_main, from_thread, *of_main, *of_thread, sum;

static void hand_over(int next) {
	turn = next;
	pthread_cond_signal(&changed);
	while (turn == next) pthread_cond_wait(&changed, &mutex);
}

static void *work(void *arg) {
	int local = 1;
	pthread_mutex_lock(&mutex);
	of_thread = &local;
	from_thread = 1;
	int *theirs = of_main, before = from_main + *theirs;
	hand_over(0);
	from_thread = local = 2;
	sum = before * 10 + from_main + *theirs;
	hand_over(0);
	pthread_mutex_unlock(&mutex);
	return 0;
}

int main(void) {
	pthread_t thread;
	int local = 1;
	of_main = &local;
	from_main = 1;
	pthread_mutex_lock(&mutex);
	pthread_create(&thread, 0, work, 0);
	hand_over(1);
	int *theirs = of_thread;
	CHECK(from_thread + *theirs, 2);
	from_main = local = 2;
	hand_over(1);
	CHECK(from_thread + *theirs, 4);
	turn = 1;
	pthread_cond_signal(&changed);
	pthread_mutex_unlock(&mutex);
	pthread_join(thread, 0);
	CHECK(sum, 24);
}
