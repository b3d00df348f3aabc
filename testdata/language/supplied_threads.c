/* <threads.h>, which libc lacks. */
#include <threads.h>
#include "../soundness/check.h"

static once_flag once = ONCE_FLAG_INIT;
static mtx_t lock;
static cnd_t changed;
static tss_t slot;
static int turn, released;
static thread_local int own = 10;

static void release(void *value) {
	mtx_lock(&lock);
	released += *(int *)value;
	mtx_unlock(&lock);
}

static void start(void) { CHECK(tss_create(&slot, release), thrd_success); }

static int work(void *argument) {
	int me = (long)argument;
	call_once(&once, start);
	own += me;
	tss_set(slot, &own);
	mtx_lock(&lock);
	while (turn != me) cnd_wait(&changed, &lock);
	turn++;
	cnd_broadcast(&changed);
	mtx_unlock(&lock);
	HOLDS(tss_get(slot) == &own);
	if (me == 1) thrd_exit(-own);
	return -own;
}

static int knock(void *unused) {
	struct timespec past = {1, 0};
	CHECK(mtx_trylock(&lock), thrd_busy);
	return mtx_timedlock(&lock, &past);
}

int main(void) {
	thrd_t threads[3];
	int result;
	mtx_init(&lock, mtx_timed | mtx_recursive);
	cnd_init(&changed);
	for (long i = 0; i < 3; i++) CHECK(thrd_create(&threads[i], work, (void *)i), thrd_success);
	HOLDS(!thrd_equal(threads[0], thrd_current()));
	thrd_yield();
	for (int i = 0; i < 3; i++) {
		thrd_join(threads[i], &result);
		CHECK(result, -10 - i);
	}
	CHECK(released, 33);
	struct timespec moment = {0, 1000};
	CHECK(thrd_sleep(&moment, 0), 0);
	mtx_lock(&lock);
	CHECK(cnd_timedwait(&changed, &lock, &moment), thrd_timedout);
	CHECK(mtx_trylock(&lock), thrd_success);
	thrd_create(&threads[0], knock, 0);
	thrd_join(threads[0], &result);
	CHECK(result, thrd_timedout);
	tss_delete(slot);
	cnd_destroy(&changed);
	return 0;
}
