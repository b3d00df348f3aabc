#include <pthread.h>
#include "check.h"

pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
int ready, count, untouched;

/* A store added to this loop would undo the other thread's. */
void never_stores(int n) { for (int i = 0; i < 3000000; i++) if (i == n) untouched++; }

void *work(void *arg) {
	for (int i = 0; i < 1000; i++) { pthread_mutex_lock(&mutex); count++; pthread_mutex_unlock(&mutex); }
	pthread_mutex_lock(&mutex);
	*(int *)arg = ready = 1;
	pthread_cond_signal(&changed);
	pthread_mutex_unlock(&mutex);
	for (int i = 0; i < 1000; i++) untouched += i & 1;
	return 0;
}

int main(int argc, char **argv) {
	pthread_t thread;
	int result = 0;
	pthread_create(&thread, 0, work, &result);
	for (int i = 0; i < 1000; i++) { pthread_mutex_lock(&mutex); count++; pthread_mutex_unlock(&mutex); }
	pthread_mutex_lock(&mutex);
	while (!ready) pthread_cond_wait(&changed, &mutex);
	pthread_mutex_unlock(&mutex);
	never_stores(-argc);
	pthread_join(thread, 0);
	CHECK(result + count + untouched, 2501);
}
