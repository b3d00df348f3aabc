/* Mutexes that are robust, or shared between processes. libc's are Go's, which no other process
   can wake, so these wait on a futex. Its word holds the process of the owner, and each thread
   lists the mutexes that it holds. All other mutexes stay libc's. */

#define IS_OURS(mutex) ((mutex)[KIND] & (ROBUST | SHARED))

/* The other words of such a mutex. */
#define HOLDER 0
#define DEPTH 1
#define HEALTH 2

/* HOLDER is this once the owning thread has ended. */
#define ABANDONED 0x10000000

#define CONSISTENT 0
#define INCONSISTENT 1
#define UNRECOVERABLE 2

/* Nothing wakes a waiter when the owner's process dies, so it looks this often. */
#define LOOK_AGAIN (BILLION / 50)

/* The parts of an entry in a thread's list. */
#define NEXT 0
#define MUTEX 1

/* The destructors of other keys get this many rounds to unlock. */
#define ROUNDS 4

int getpid(void);
int kill(int, int);
int open(const char *, int, ...);
long read(int, void *, size_t);
int close(int);
int snprintf(char *, size_t, const char *, ...);
int sscanf(const char *, const char *, ...);
char *strrchr(const char *, int);
int pthread_key_create(unsigned *, void (*)(void *));
int pthread_setspecific(unsigned, const void *);
int pthread_cond_init(int *, const int *);
int pthread_cond_timedwait(int *, int *, const void *);
int pthread_cond_wait(int *, int *);
int pthread_cond_signal(int *);
int pthread_cond_broadcast(int *);

/* libc cannot fork, so the answer holds. */
static int this_process(void) {
	static int process;
	if (LOAD(&process) == 0) STORE(&process, getpid());
	return LOAD(&process);
}

#define READ_UNTIL_EXEC 02000000

/* Reports whether all threads of a process have ended, and its parent has yet to ask. */
static int is_zombie(int process) {
	char text[512];
	snprintf(text, sizeof text, "/proc/%d/stat", process);
	int file = open(text, READ_UNTIL_EXEC);
	if (file < 0) return 0;
	long size = read(file, text, sizeof text - 1);
	close(file);
	text[size > 0 ? size : 0] = 0;
	char *after_name = strrchr(text, ')');
	if (!after_name) return 0;
	char state = 0;
	int threads = 0;
	int found = sscanf(after_name, ") %c %*s %*s %*s %*s %*s %*s %*s %*s %*s %*s %*s %*s %*s %*s %*s %*s %d", &state, &threads);
	return found == 2 && state == 'Z' && threads == 1;
}

static int has_died(int holder) {
	if (holder == ABANDONED) return 1;
	if (holder == this_process()) return 0;
	int saved = errno;
	int status = kill(holder, 0);
	int is_dead = status != 0 && errno == ESRCH || is_zombie(holder);
	errno = saved;
	return is_dead;
}

static void ***held_mutexes(void) {
	static __thread void **held;
	return &held;
}

/* Returns the link to the entry for a mutex, which is null unless this thread holds it. */
static void ***link_to(int *mutex) {
	void ***link = held_mutexes();
	while (*link && (*link)[MUTEX] != mutex) link = (void ***)&(*link)[NEXT];
	return link;
}

static void drop_entry(void ***link) {
	void **entry = *link;
	*link = entry[NEXT];
	free(entry);
}

static void hand_over(int *mutex, int holder) {
	int before = EXCHANGE(mutex + HOLDER, holder);
	if (before & WAITING) wake(mutex + HOLDER, EVERYONE);
}

static unsigned *key_of_holders(void) {
	static unsigned holders;
	return &holders;
}

static void abandon_mutexes(void *round) {
	if ((size_t)round < ROUNDS) {
		pthread_setspecific(*key_of_holders(), (void *)((size_t)round + 1));
		return;
	}
	for (void ***first = held_mutexes(); *first; drop_entry(first)) {
		int *mutex = (*first)[MUTEX];
		if (mutex[KIND] & ROBUST) hand_over(mutex, ABANDONED);
	}
}

static void create_key_of_holders(void) { pthread_key_create(key_of_holders(), abandon_mutexes); }

/* Finishes locking, once HOLDER is this process. */
static int become_owner(int *mutex, int from_the_dead) {
	static int has_key;
	if (mutex[HEALTH] == UNRECOVERABLE) {
		hand_over(mutex, 0);
		return ENOTRECOVERABLE;
	}
	void **entry = malloc(2 * sizeof(void *));
	if (!entry) {
		hand_over(mutex, from_the_dead ? ABANDONED : 0);
		return EAGAIN;
	}
	entry[NEXT] = *held_mutexes();
	entry[MUTEX] = mutex;
	*held_mutexes() = entry;
	supply_pthread_once(&has_key, create_key_of_holders);
	pthread_setspecific(*key_of_holders(), (void *)1);
	mutex[DEPTH] = 1;
	if (!from_the_dead) return 0;
	mutex[HEALTH] = INCONSISTENT;
	return EOWNERDEAD;
}

static int try_ours(int *mutex) {
	if ((mutex[KIND] & TYPE) == RECURSIVE && *link_to(mutex)) {
		if (mutex[DEPTH] == __INT_MAX__) return EAGAIN;
		mutex[DEPTH]++;
		return 0;
	}
	for (;;) {
		int state = LOAD(mutex + HOLDER);
		int holder = state & ~WAITING;
		if (holder != 0 && !(mutex[KIND] & ROBUST && has_died(holder))) return EBUSY;
		int is_taken = REPLACE(mutex + HOLDER, state, this_process() | (state & WAITING));
		if (is_taken) return become_owner(mutex, holder != 0);
	}
}

static int lock_ours(int *mutex, const void *deadline) {
	if ((mutex[KIND] & TYPE) == ERRORCHECK && *link_to(mutex)) return EDEADLK;
	for (;;) {
		int status = try_ours(mutex);
		if (status != EBUSY) return status;
		long long patience;
		status = time_left(CLOCK_REALTIME, deadline, &patience);
		if (status != 0) return status;
		if (mutex[KIND] & ROBUST && (patience == FOREVER || patience > LOOK_AGAIN)) patience = LOOK_AGAIN;
		int state = LOAD(mutex + HOLDER);
		int is_marked = state != 0 && state != ABANDONED && REPLACE(mutex + HOLDER, state, state | WAITING);
		if (is_marked) wait_on(mutex + HOLDER, state | WAITING, patience);
	}
}

static int unlock_ours(int *mutex) {
	void ***link = link_to(mutex);
	if (!*link) return EPERM;
	mutex[DEPTH]--;
	if (mutex[DEPTH] > 0) return 0;
	drop_entry(link);
	if (mutex[HEALTH] == INCONSISTENT) mutex[HEALTH] = UNRECOVERABLE;
	hand_over(mutex, 0);
	return 0;
}

static int supply_pthread_mutexattr_setpshared(int *attributes, int shared) { return set_flag(attributes, SHARED, shared); }
static int supply_pthread_mutexattr_setrobust(int *attributes, int robust) { return set_flag(attributes, ROBUST, robust); }

/* libc's would clear the other attributes. */
static int wrap_pthread_mutexattr_settype(int *attributes, int type) {
	if (type < 0 || type > ERRORCHECK) return EINVAL;
	return give(attributes, (*attributes & ~TYPE) | type);
}

static int wrap_pthread_mutex_lock(int *mutex) { return IS_OURS(mutex) ? lock_ours(mutex, 0) : pthread_mutex_lock(mutex); }
static int wrap_pthread_mutex_trylock(int *mutex) { return IS_OURS(mutex) ? try_ours(mutex) : pthread_mutex_trylock(mutex); }
static int wrap_pthread_mutex_unlock(int *mutex) { return IS_OURS(mutex) ? unlock_ours(mutex) : pthread_mutex_unlock(mutex); }

static int supply_pthread_mutex_timedlock(int *mutex, const void *deadline) {
#if WRAPS_SHARED
	if (IS_OURS(mutex)) return lock_ours(mutex, deadline);
#endif
	return lock_before(mutex, deadline);
}

static int supply_pthread_mutex_consistent(int *mutex) {
	if (!(mutex[KIND] & ROBUST) || mutex[HEALTH] != INCONSISTENT) return EINVAL;
	return give(mutex + HEALTH, CONSISTENT);
}

/* The words of a condition variable. libc uses only CLOCK. SEQUENCE counts the signals, once
   the variable is shared or has been used with a mutex of ours. */
#define SEQUENCE 0
#define USES_FUTEX 1
#define CLOCK 4

static int wrap_pthread_cond_init(int *condition, const int *attributes) {
	int status = pthread_cond_init(condition, attributes);
	/* The sign says that it is shared. */
	condition[USES_FUTEX] = attributes && *attributes < 0;
	return status;
}

static int wait_for_signal(int *condition, int *mutex, const void *deadline) {
	int clock = condition[CLOCK];
	long long patience;
	int status = time_left(clock, deadline, &patience);
	if (status != 0) return status;
	STORE(condition + USES_FUTEX, 1);
	int sequence = LOAD(condition + SEQUENCE);
	status = wrap_pthread_mutex_unlock(mutex);
	if (status != 0) return status;
	/* Unlike wait_on, this does not read the variable, which a broadcast allows to be freed. */
	sleep_on(condition + SEQUENCE, sequence, patience);
	int lateness = time_left(clock, deadline, &patience);
	status = wrap_pthread_mutex_lock(mutex);
	return status != 0 ? status : lateness;
}

static int wrap_pthread_cond_wait(int *condition, int *mutex) {
	if (IS_OURS(mutex) || LOAD(condition + USES_FUTEX)) return wait_for_signal(condition, mutex, 0);
	return pthread_cond_wait(condition, mutex);
}

static int wrap_pthread_cond_timedwait(int *condition, int *mutex, const void *deadline) {
	if (IS_OURS(mutex) || LOAD(condition + USES_FUTEX)) return wait_for_signal(condition, mutex, deadline);
	return pthread_cond_timedwait(condition, mutex, deadline);
}

static int signal_futex(int *condition, int count) {
	__atomic_fetch_add(condition + SEQUENCE, 1, 5);
	wake(condition + SEQUENCE, count);
	return 0;
}

static int wrap_pthread_cond_signal(int *condition) {
	return LOAD(condition + USES_FUTEX) ? signal_futex(condition, 1) : pthread_cond_signal(condition);
}

static int wrap_pthread_cond_broadcast(int *condition) {
	return LOAD(condition + USES_FUTEX) ? signal_futex(condition, EVERYONE) : pthread_cond_broadcast(condition);
}
