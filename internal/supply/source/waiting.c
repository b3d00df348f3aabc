/* Waiting for a word of memory to change. A wait may end early, so callers test again. */

#define FOREVER (-1LL)

#if ON_LINUX

#define BILLION 1000000000LL
#define CLOCK_REALTIME 0
#define FUTEX_WAIT 0
#define FUTEX_WAKE 1

/* A struct timespec has 64 bits of seconds on every target. */
#define SECONDS(time) (*(const long long *)(time))
#define NANOSECONDS(time) (*(const long *)((const char *)(time) + 8))

/* Unlike syscall, it leaves errno alone. */
long __syscall6(long, long, long, long, long, long, long);
int clock_gettime(int, void *);

static void sleep_on(int *word, int value, long long nanoseconds) {
	long long limit[2] = {nanoseconds / BILLION, nanoseconds % BILLION};
	__syscall6(SYS_FUTEX, (long)word, FUTEX_WAIT, value, nanoseconds == FOREVER ? 0 : (long)limit, 0, 0);
}

static void wait_on(int *word, int value, long long nanoseconds) {
	/* The goroutine that we wait for may only need a turn. */
	sched_yield();
	if (LOAD(word) == value) sleep_on(word, value, nanoseconds);
}

static void wake(int *word, int count) { __syscall6(SYS_FUTEX, (long)word, FUTEX_WAKE, count, 0, 0, 0); }

/* Says how long a wait may take, or returns why there must be none. The deadline may be null. */
static int time_left(int clock, const void *deadline, long long *nanoseconds) {
	*nanoseconds = FOREVER;
	if (!deadline) return 0;
	if (NANOSECONDS(deadline) < 0 || NANOSECONDS(deadline) >= BILLION) return EINVAL;
	long long now[2];
	int status = clock_gettime(clock, now);
	if (status != 0) return EINVAL;
	if (SECONDS(deadline) < SECONDS(now)) return ETIMEDOUT;
	long long seconds = SECONDS(deadline) - SECONDS(now);
	/* More would overflow. */
	if (seconds > BILLION) seconds = BILLION;
	*nanoseconds = seconds * BILLION + NANOSECONDS(deadline) - NANOSECONDS(now);
	return *nanoseconds > 0 ? 0 : ETIMEDOUT;
}

#else

/* Here libc offers nothing to wait on, so a thread naps. No function with a deadline is supplied. */
static void wait_on(int *word, int value, long long nanoseconds) {
	sched_yield();
	if (LOAD(word) == value) usleep(100);
}

#define wake(word, count) ((void)0)

#endif

#define EVERYONE 0x7fffffff

/* Darwin's static initializers put a signature before the zeros. */
#define FIRST_FREE_WORD (ON_DARWIN ? 2 : 0)
