/* The attributes and the identity of threads, which are goroutines: their stacks grow, and they have no priorities. */

/* The words of a pthread_attr_t. libc uses the first, and starts the others at zero. */
#define EXPLICIT_SCHEDULING 1
#define STACK_SIZE(attributes) (*(size_t *)((attributes) + 2))
#define GUARD_SIZE_LESS_DEFAULT(attributes) (*(size_t *)((attributes) + 4))

#define LEAST_STACK 2048
#define DEFAULT_STACK (8 << 20)

static int wrap_pthread_attr_setstacksize(int *attributes, size_t size) {
	if (size < LEAST_STACK) return EINVAL;
	STACK_SIZE(attributes) = size;
	return 0;
}

static int supply_pthread_attr_getstacksize(int *attributes, size_t *size) {
	*size = STACK_SIZE(attributes) ? STACK_SIZE(attributes) : DEFAULT_STACK;
	return 0;
}

static int supply_pthread_attr_setguardsize(int *attributes, size_t size) {
	GUARD_SIZE_LESS_DEFAULT(attributes) = size - getpagesize();
	return 0;
}

static int supply_pthread_attr_getguardsize(int *attributes, size_t *size) {
	*size = GUARD_SIZE_LESS_DEFAULT(attributes) + getpagesize();
	return 0;
}

#define LAST_POLICY 6

static int supply_pthread_attr_getscope(const int *attributes, int *scope) { return give(scope, 0); }
static int supply_pthread_attr_setinheritsched(int *attributes, int how) { return set_flag(attributes + EXPLICIT_SCHEDULING, 1, how); }
static int supply_pthread_attr_getinheritsched(const int *attributes, int *how) { return give(how, attributes[EXPLICIT_SCHEDULING]); }
static int supply_pthread_attr_setschedpolicy(int *attributes, int policy) { return only_default(policy, LAST_POLICY); }
static int supply_pthread_attr_getschedpolicy(const int *attributes, int *policy) { return give(policy, 0); }
static int supply_pthread_attr_setschedparam(int *attributes, const int *priority) { return only_default(*priority, 0); }
static int supply_pthread_attr_getschedparam(const int *attributes, int *priority) { return give(priority, 0); }
static int supply_pthread_setschedprio(void *thread, int priority) { return only_default(priority, 0); }

static int supply_pthread_setschedparam(void *thread, int policy, const int *priority) {
	return policy != 0 ? only_default(policy, LAST_POLICY) : only_default(*priority, 0);
}

static int supply_pthread_getschedparam(void *thread, int *policy, int *priority) {
	*policy = 0;
	return give(priority, 0);
}

/* Nothing can cancel a thread, so the type is only remembered. */
static int supply_pthread_setcanceltype(int type, int *old) {
	static __thread int cancel_type;
	int before = cancel_type;
	int status = set_flag(&cancel_type, 1, type);
	if (status == 0 && old) *old = before;
	return status;
}

/* No thread of the kernel has an id from here up. */
#define FIRST_THREAD_ID (1 << 22)

/* A goroutine moves between the kernel's threads, so its id is made up. Only a program's
   main stays on the first of them, whose id is that of the process. */
static int supply_gettid(void) {
	static int main_thread;
	int number = thread_number();
	if (HAS_MAIN && __syscall6(SYS_GETTID, 0, 0, 0, 0, 0, 0) == this_process()) REPLACE(&main_thread, 0, number);
	if (LOAD(&main_thread) == number) return this_process();
	return FIRST_THREAD_ID + (unsigned)number % (__INT_MAX__ - FIRST_THREAD_ID);
}

static int fail_with(int error) {
	errno = error;
	return -1;
}

static int supply_sched_getcpu(void) {
	unsigned processor = 0;
	long status = __syscall6(SYS_GETCPU, (long)&processor, 0, 0, 0, 0, 0);
	return status < 0 ? fail_with(-status) : processor;
}
