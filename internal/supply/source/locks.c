/* The other locks of Linux, and their attributes. */

/* The words of libc's pthread_mutex_t. It copies KIND from the attributes. */
#define KIND 3
#define OWNER 4

/* The bits of KIND. libc knows only the type. */
#define TYPE 3
#define RECURSIVE 1
#define ERRORCHECK 2
#define ROBUST 4
#define SHARED 128

int pthread_mutex_init(int *, const int *);
int pthread_mutex_lock(int *);
int pthread_mutex_trylock(int *);
int pthread_mutex_unlock(int *);

static int give(int *result, int value) {
	*result = value;
	return 0;
}

/* Sets an attribute that is 0 or 1. */
static int set_flag(int *attributes, int flag, int value) {
	if (value != 0 && value != 1) return EINVAL;
	return give(attributes, value ? *attributes | flag : *attributes & ~flag);
}

/* Takes an attribute of which only the value 0 can work. Those up to the last are valid. */
static int only_default(int value, int last) {
	if (value == 0) return 0;
	return value > 0 && value <= last ? ENOTSUP : EINVAL;
}

static int supply_pthread_rwlock_timedrdlock(int *lock, const void *deadline) { return take_rwlock(lock, 1, deadline); }
static int supply_pthread_rwlock_timedwrlock(int *lock, const void *deadline) { return take_rwlock(lock, WRITER, deadline); }
static int supply_pthread_rwlockattr_init(int *attributes) { return give(attributes, 0); }
static int supply_pthread_rwlockattr_destroy(int *attributes) { return 0; }
static int supply_pthread_rwlockattr_setpshared(int *attributes, int shared) { return set_flag(attributes, 1, shared); }
static int supply_pthread_rwlockattr_getpshared(const int *attributes, int *shared) { return give(shared, *attributes); }

static int supply_pthread_spin_init(int *lock, int shared) { return give(lock, 0); }
static int supply_pthread_spin_destroy(int *lock) { return 0; }
static int supply_pthread_spin_trylock(int *lock) { return REPLACE(lock, 0, 1) ? 0 : EBUSY; }

static int supply_pthread_spin_lock(int *lock) {
	while (supply_pthread_spin_trylock(lock) != 0) sched_yield();
	return 0;
}

static int supply_pthread_spin_unlock(int *lock) {
	STORE(lock, 0);
	return 0;
}

/* libc keeps its barriers in the memory of one process. */
static int supply_pthread_barrierattr_init(int *attributes) { return give(attributes, 0); }
static int supply_pthread_barrierattr_destroy(int *attributes) { return 0; }
static int supply_pthread_barrierattr_setpshared(int *attributes, int shared) { return only_default(shared, 1); }
static int supply_pthread_barrierattr_getpshared(const int *attributes, int *shared) { return give(shared, 0); }

static int supply_pthread_mutexattr_gettype(const int *attributes, int *type) { return give(type, *attributes & TYPE); }
static int supply_pthread_mutexattr_getpshared(const int *attributes, int *shared) { return give(shared, !!(*attributes & SHARED)); }
static int supply_pthread_mutexattr_getrobust(const int *attributes, int *robust) { return give(robust, !!(*attributes & ROBUST)); }

/* Goroutines have no priorities. */
static int supply_pthread_mutexattr_setprotocol(int *attributes, int protocol) { return only_default(protocol, 2); }
static int supply_pthread_mutexattr_getprotocol(const int *attributes, int *protocol) { return give(protocol, 0); }

/* Returns libc's number for this thread, which it shows only as the owner of a mutex. */
static int thread_number(void) {
	long long room[5];
	int *mutex = (int *)room;
	int kind = RECURSIVE;
	pthread_mutex_init(mutex, &kind);
	pthread_mutex_lock(mutex);
	int number = mutex[OWNER];
	pthread_mutex_unlock(mutex);
	return number;
}

#define LONGEST_NAP 1000

/* libc's mutex has no wait that ends, so this tries again and again. */
static int lock_before(int *mutex, const void *deadline) {
	for (int nap = 1;; nap = nap < LONGEST_NAP ? 2 * nap : nap) {
		int status = pthread_mutex_trylock(mutex);
		if (status != EBUSY) return status;
		if (mutex[KIND] == ERRORCHECK && LOAD(mutex + OWNER) == thread_number()) return EDEADLK;
		long long patience;
		status = time_left(CLOCK_REALTIME, deadline, &patience);
		if (status != 0) return status;
		usleep(nap);
	}
}
