/* <threads.h>, on pthreads. The types of the two are alike. */

#define THRD_SUCCESS 0
#define THRD_BUSY 1
#define THRD_ERROR 2
#define THRD_NOMEM 3
#define THRD_TIMEDOUT 4
#define MTX_RECURSIVE 1

int pthread_create(void **, const int *, void *(*)(void *), void *);
int pthread_join(void *, void **);
int pthread_detach(void *);
void pthread_exit(void *);
int pthread_mutex_destroy(int *);
int pthread_cond_destroy(int *);
int pthread_key_delete(unsigned);
void *pthread_getspecific(unsigned);
int nanosleep(const void *, void *);

static int thrd_status(int error) {
	switch (error) {
	case 0: return THRD_SUCCESS;
	case EBUSY: return THRD_BUSY;
	case ENOMEM: return THRD_NOMEM;
	case ETIMEDOUT: return THRD_TIMEDOUT;
	default: return THRD_ERROR;
	}
}

static void *run_thrd(void *call) {
	int (*function)(void *) = *(int (**)(void *))call;
	void *argument = ((void **)call)[1];
	free(call);
	return (void *)(long)function(argument);
}

static int supply_thrd_create(void **thread, int (*function)(void *), void *argument) {
	void **call = malloc(2 * sizeof(void *));
	if (!call) return THRD_NOMEM;
	*(int (**)(void *))call = function;
	call[1] = argument;
	int error = pthread_create(thread, 0, run_thrd, call);
	if (error != 0) free(call);
	return thrd_status(error);
}

static int supply_thrd_join(void *thread, int *result) {
	void *value;
	int error = pthread_join(thread, &value);
	if (error == 0 && result) *result = (long)value;
	return thrd_status(error);
}

static int supply_thrd_sleep(const void *duration, void *rest) {
	int status = nanosleep(duration, rest);
	if (status == 0) return 0;
	return errno == EINTR ? -1 : -2;
}

static void supply_thrd_exit(int result) { pthread_exit((void *)(long)result); }
static int supply_thrd_detach(void *thread) { return thrd_status(pthread_detach(thread)); }
static void *supply_thrd_current(void) { return (void *)pthread_self(); }
static int supply_thrd_equal(void *a, void *b) { return a == b; }
static void supply_thrd_yield(void) { sched_yield(); }
static void supply_call_once(int *once, void (*function)(void)) { supply_pthread_once(once, function); }

static int supply_mtx_init(int *mutex, int type) {
	int kind = type & MTX_RECURSIVE ? RECURSIVE : 0;
	return thrd_status(pthread_mutex_init(mutex, &kind));
}

static void supply_mtx_destroy(int *mutex) { pthread_mutex_destroy(mutex); }
static int supply_mtx_lock(int *mutex) { return thrd_status(pthread_mutex_lock(mutex)); }
static int supply_mtx_trylock(int *mutex) { return thrd_status(pthread_mutex_trylock(mutex)); }
static int supply_mtx_timedlock(int *mutex, const void *deadline) { return thrd_status(lock_before(mutex, deadline)); }
static int supply_mtx_unlock(int *mutex) { return thrd_status(pthread_mutex_unlock(mutex)); }

static int supply_cnd_init(int *condition) { return thrd_status(pthread_cond_init(condition, 0)); }
static void supply_cnd_destroy(int *condition) { pthread_cond_destroy(condition); }
static int supply_cnd_signal(int *condition) { return thrd_status(pthread_cond_signal(condition)); }
static int supply_cnd_broadcast(int *condition) { return thrd_status(pthread_cond_broadcast(condition)); }
static int supply_cnd_wait(int *condition, int *mutex) { return thrd_status(pthread_cond_wait(condition, mutex)); }

static int supply_cnd_timedwait(int *condition, int *mutex, const void *deadline) {
	return thrd_status(pthread_cond_timedwait(condition, mutex, deadline));
}

static int supply_tss_create(unsigned *key, void (*destructor)(void *)) { return thrd_status(pthread_key_create(key, destructor)); }
static void supply_tss_delete(unsigned key) { pthread_key_delete(key); }
static int supply_tss_set(unsigned key, void *value) { return thrd_status(pthread_setspecific(key, value)); }
static void *supply_tss_get(unsigned key) { return pthread_getspecific(key); }
