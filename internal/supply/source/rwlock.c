/* One word counts the readers, or marks a writer. As in glibc, readers do not wait for a writer
   that is itself waiting, so a thread may take several read locks. */

#define MOST_READERS 0x0fffffff
#define WRITER 0x10000000
#define WAITING 0x20000000

#if ON_LINUX
/* The thread that writes. It is not noted in a shared lock, since another process may have the same. */
#define IS_SHARED(lock) ((lock)[1])
#define WRITING_THREAD(lock) ((size_t *)((lock) + 2))
size_t pthread_self(void);
#endif

/* holder is WRITER, or 1 for a reader. */
static int try_rwlock(int *lock, int holder) {
	int *word = lock + FIRST_FREE_WORD;
	for (;;) {
		int state = LOAD(word);
		if (state & WRITER || holder == WRITER && state & MOST_READERS) return EBUSY;
		if ((state & MOST_READERS) == MOST_READERS) return EAGAIN;
		int is_taken = REPLACE(word, state, state + holder);
		if (is_taken) break;
	}
#if ON_LINUX
	if (holder == WRITER && !IS_SHARED(lock)) STORE(WRITING_THREAD(lock), pthread_self());
#endif
	return 0;
}

static int take_rwlock(int *lock, int holder, const void *deadline) {
	int *word = lock + FIRST_FREE_WORD;
	for (;;) {
		int status = try_rwlock(lock, holder);
		if (status != EBUSY) return status;
		long long patience = FOREVER;
#if ON_LINUX
		if (LOAD(WRITING_THREAD(lock)) == pthread_self()) return EDEADLK;
		status = time_left(CLOCK_REALTIME, deadline, &patience);
		if (status != 0) return status;
#endif
		int state = LOAD(word);
		int is_held = state & WRITER || holder == WRITER && state & MOST_READERS;
		int is_marked = is_held && REPLACE(word, state, state | WAITING);
		if (is_marked) wait_on(word, state | WAITING, patience);
	}
}

static int supply_pthread_rwlock_unlock(int *lock) {
	int *word = lock + FIRST_FREE_WORD;
	for (;;) {
		int state = LOAD(word);
		if (state == 0) return EPERM;
#if ON_LINUX
		if (state & WRITER) STORE(WRITING_THREAD(lock), 0);
#endif
		int rest = (state & MOST_READERS) > 1 ? state - 1 : 0;
		int is_done = REPLACE(word, state, rest);
		if (is_done && rest == 0 && state & WAITING) wake(word, EVERYONE);
		if (is_done) return 0;
	}
}

static int supply_pthread_rwlock_init(int *lock, const int *attributes) {
	lock[FIRST_FREE_WORD] = 0;
#if ON_LINUX
	IS_SHARED(lock) = attributes && *attributes;
	*WRITING_THREAD(lock) = 0;
#endif
	return 0;
}

static int supply_pthread_rwlock_destroy(int *lock) { return LOAD(lock + FIRST_FREE_WORD) ? EBUSY : 0; }
static int supply_pthread_rwlock_rdlock(int *lock) { return take_rwlock(lock, 1, 0); }
static int supply_pthread_rwlock_wrlock(int *lock) { return take_rwlock(lock, WRITER, 0); }
static int supply_pthread_rwlock_tryrdlock(int *lock) { return try_rwlock(lock, 1); }
static int supply_pthread_rwlock_trywrlock(int *lock) { return try_rwlock(lock, WRITER); }
