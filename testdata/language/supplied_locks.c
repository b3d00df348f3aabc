/* The parts of pthreads that libc lacks, or has wrong. */
#define _GNU_SOURCE 1
#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>
#include "../soundness/check.h"

#define THREADS 4
#define TURNS 2000

static void *in_thread(void *(*function)(void *), void *argument) {
	pthread_t thread;
	void *result;
	pthread_create(&thread, 0, function, argument);
	pthread_join(thread, &result);
	return result;
}

static struct timespec soon(clockid_t clock) {
	struct timespec time;
	clock_gettime(clock, &time);
	time.tv_nsec += 3000000;
	time.tv_sec += time.tv_nsec / 1000000000;
	time.tv_nsec %= 1000000000;
	return time;
}

static void make_mutex(pthread_mutex_t *mutex, int type, int shared, int robust) {
	pthread_mutexattr_t attributes;
	int got_type, got_shared, got_robust;
	pthread_mutexattr_init(&attributes);
	pthread_mutexattr_setpshared(&attributes, shared);
	pthread_mutexattr_setrobust(&attributes, robust);
	pthread_mutexattr_settype(&attributes, type);
	CHECK(pthread_mutexattr_setpshared(&attributes, 7), EINVAL);
	pthread_mutexattr_gettype(&attributes, &got_type);
	pthread_mutexattr_getpshared(&attributes, &got_shared);
	pthread_mutexattr_getrobust(&attributes, &got_robust);
	HOLDS(got_type == type && got_shared == shared && got_robust == robust);
	pthread_mutex_init(mutex, &attributes);
}

static pthread_once_t once = PTHREAD_ONCE_INIT;
static pthread_rwlock_t table_lock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_spinlock_t spin;
static pthread_mutex_t robust;
static pthread_cond_t turn_changed = PTHREAD_COND_INITIALIZER;
static int starts, left, right, spun, guarded, turn, ids[THREADS];

static void start(void) {
	usleep(2000);
	starts++;
}

static void *contend(void *argument) {
	long me = (long)argument;
	pthread_once(&once, start);
	CHECK(starts, 1);
	ids[me] = gettid();
	for (int i = 0; i < TURNS; i++) {
		pthread_rwlock_wrlock(&table_lock);
		left++;
		if (i % 64 == 0) sched_yield();
		right++;
		pthread_rwlock_unlock(&table_lock);
		pthread_rwlock_rdlock(&table_lock);
		CHECK(left, right);
		pthread_rwlock_unlock(&table_lock);
		pthread_spin_lock(&spin);
		spun++;
		pthread_spin_unlock(&spin);
		CHECK(pthread_mutex_lock(&robust), 0);
		guarded++;
		pthread_mutex_unlock(&robust);
	}
	pthread_mutex_lock(&robust);
	while (turn != me) pthread_cond_wait(&turn_changed, &robust);
	turn++;
	pthread_cond_broadcast(&turn_changed);
	pthread_mutex_unlock(&robust);
	CHECK(gettid(), ids[me]);
	return 0;
}

static void contention(void) {
	pthread_t threads[THREADS];
	pthread_spin_init(&spin, PTHREAD_PROCESS_PRIVATE);
	make_mutex(&robust, PTHREAD_MUTEX_NORMAL, PTHREAD_PROCESS_SHARED, PTHREAD_MUTEX_ROBUST);
	for (long i = 0; i < THREADS; i++) pthread_create(&threads[i], 0, contend, (void *)i);
	for (int i = 0; i < THREADS; i++) pthread_join(threads[i], 0);
	HOLDS(left == THREADS * TURNS && spun == left && guarded == left && turn == THREADS);
	HOLDS(ids[0] != ids[1] && ids[0] != getpid() && ids[0] > 0 && sched_getcpu() >= 0);
}

static void *try_to_write(void *lock) {
	struct timespec deadline = soon(CLOCK_REALTIME);
	CHECK(pthread_rwlock_trywrlock(lock), EBUSY);
	return (void *)(long)pthread_rwlock_timedwrlock(lock, &deadline);
}

static void *try_to_lock(void *mutex) {
	struct timespec deadline = soon(CLOCK_REALTIME), invalid = {deadline.tv_sec + 1, -1};
	CHECK(pthread_mutex_trylock(mutex), EBUSY);
	CHECK(pthread_mutex_unlock(mutex), EPERM);
	CHECK(pthread_mutex_timedlock(mutex, &invalid), EINVAL);
	return (void *)(long)pthread_mutex_timedlock(mutex, &deadline);
}

static void refusals(int shared) {
	pthread_rwlock_t lock;
	pthread_rwlock_init(&lock, 0);
	CHECK(pthread_rwlock_rdlock(&lock) + pthread_rwlock_tryrdlock(&lock), 0);
	CHECK((long)in_thread(try_to_write, &lock), ETIMEDOUT);
	pthread_rwlock_unlock(&lock);
	pthread_rwlock_unlock(&lock);
	CHECK(pthread_rwlock_trywrlock(&lock), 0);
	CHECK(pthread_rwlock_rdlock(&lock), EDEADLK);
	pthread_rwlock_unlock(&lock);

	pthread_mutex_t mutex;
	struct timespec deadline = soon(CLOCK_REALTIME);
	make_mutex(&mutex, PTHREAD_MUTEX_ERRORCHECK, shared, PTHREAD_MUTEX_STALLED);
	CHECK(pthread_mutex_timedlock(&mutex, &deadline), 0);
	CHECK(pthread_mutex_timedlock(&mutex, &deadline), EDEADLK);
	pthread_cond_t never;
	pthread_condattr_t attributes;
	pthread_condattr_init(&attributes);
	pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
	pthread_cond_init(&never, &attributes);
	deadline = soon(CLOCK_MONOTONIC);
	int status = 0;
	while (status == 0) status = pthread_cond_timedwait(&never, &mutex, &deadline);
	CHECK(status, ETIMEDOUT);
	CHECK(pthread_mutex_unlock(&mutex), 0);

	make_mutex(&mutex, PTHREAD_MUTEX_RECURSIVE, shared, PTHREAD_MUTEX_STALLED);
	CHECK(pthread_mutex_lock(&mutex) + pthread_mutex_lock(&mutex), 0);
	pthread_mutex_unlock(&mutex);
	CHECK((long)in_thread(try_to_lock, &mutex), ETIMEDOUT);
	CHECK(pthread_mutex_unlock(&mutex), 0);
}

static void *lock_and_end(void *mutex) { return (void *)(long)pthread_mutex_lock(mutex); }

static void dead_owners(void) {
	pthread_mutex_t *mutex = mmap(0, sizeof *mutex, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	make_mutex(mutex, PTHREAD_MUTEX_NORMAL, PTHREAD_PROCESS_SHARED, PTHREAD_MUTEX_ROBUST);
	CHECK(pthread_mutex_consistent(mutex), EINVAL);
	CHECK((long)in_thread(lock_and_end, mutex), 0);
	CHECK(pthread_mutex_lock(mutex), EOWNERDEAD);
	CHECK(pthread_mutex_consistent(mutex), 0);
	pthread_mutex_unlock(mutex);
	CHECK((long)in_thread(lock_and_end, mutex), 0);
	CHECK(pthread_mutex_trylock(mutex), EOWNERDEAD);
	pthread_mutex_unlock(mutex);
	CHECK(pthread_mutex_lock(mutex), ENOTRECOVERABLE);
}

static void attributes(void) {
	pthread_attr_t attributes;
	size_t size;
	int value;
	pthread_attr_init(&attributes);
	pthread_attr_getguardsize(&attributes, &size);
	CHECK(size, getpagesize());
	pthread_attr_setguardsize(&attributes, 0);
	CHECK(pthread_attr_setstacksize(&attributes, 1), EINVAL);
	pthread_attr_setstacksize(&attributes, 1 << 20);
	pthread_attr_setinheritsched(&attributes, PTHREAD_EXPLICIT_SCHED);
	pthread_attr_getstacksize(&attributes, &size);
	CHECK(size, 1 << 20);
	pthread_attr_getguardsize(&attributes, &size);
	CHECK(size, 0);
	pthread_attr_getinheritsched(&attributes, &value);
	CHECK(value, PTHREAD_EXPLICIT_SCHED);
	pthread_attr_getdetachstate(&attributes, &value);
	CHECK(value, PTHREAD_CREATE_JOINABLE);
}

static int destroyed;
static void destroy(void *value) { destroyed++; }

/* A deleted key leaves neither its value nor its destructor behind. */
static void *reuse_key(void *value) {
	pthread_key_t key;
	pthread_key_create(&key, destroy);
	pthread_setspecific(key, value);
	pthread_key_delete(key);
	pthread_key_create(&key, destroy);
	return pthread_getspecific(key);
}

int main(void) {
	contention();
	refusals(PTHREAD_PROCESS_PRIVATE);
	refusals(PTHREAD_PROCESS_SHARED);
	dead_owners();
	attributes();
	HOLDS(!in_thread(reuse_key, &destroyed) && destroyed == 0);
	return 0;
}
