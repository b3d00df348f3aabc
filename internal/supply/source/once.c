#define NOT_RUN 0
#define RUNNING 1
#define HAS_RUN 2

static int supply_pthread_once(int *once, void (*function)(void)) {
	int *state = once + FIRST_FREE_WORD;
	while (LOAD(state) != HAS_RUN) {
		int is_first = REPLACE(state, NOT_RUN, RUNNING);
		if (is_first) {
			function();
			STORE(state, HAS_RUN);
			wake(state, EVERYONE);
		} else {
			wait_on(state, RUNNING, FOREVER);
		}
	}
	return 0;
}
