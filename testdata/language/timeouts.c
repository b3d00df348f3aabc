/* A timer's handler may end any computation, also while the program is in a jump of its own. */
#include <errno.h>
#include <setjmp.h>
#include <signal.h>
#include <sys/time.h>
#include <unistd.h>
#include "../soundness/check.h"

static sigjmp_buf timed_out, failed;
static volatile int ticks, length = 3;
static unsigned long long state = 1;

static void give_up(int number) { ticks++; siglongjmp(timed_out, 1); }
static void tick(int number) { ticks++; }

static void arm(void (*handler)(int), int repeats) {
	struct itimerval timer = {{0, repeats ? 1000 : 0}, {0, 1000}};
	signal(SIGALRM, handler);
	setitimer(ITIMER_REAL, &timer, 0);
}

__attribute__((noinline)) static unsigned tree(int depth) { return depth < 2 ? depth : tree(depth - 1) * 3 ^ tree(depth - 2); }

static int throw(const void *a, const void *b) { siglongjmp(failed, 1); }

static void fail_in_library(void) {
	int cells[length];
	cells[0] = cells[1] = cells[2] = 0;
	if (!sigsetjmp(failed, 0))
		qsort(cells, length, sizeof *cells, throw);
}

int main(void) {
	struct itimerval never = {0};
	if (!sigsetjmp(timed_out, 1))
		for (arm(give_up, 0); state != 2;) state = state * 5 | 1;
	if (!sigsetjmp(timed_out, 1)) {
		arm(give_up, 0);
		for (long long i = 0; i < 1LL << 62; i++) state = state * 7 + i;
	}
	if (!sigsetjmp(timed_out, 1))
		arm(give_up, 0), state += tree(200);
	CHECK(ticks, 3);

	arm(tick, 1);
	CHECK(pause(), -1);
	CHECK(errno == EINTR && ticks > 3, 1);

	if (!sigsetjmp(timed_out, 1))
		arm(give_up, 1);
	while (ticks < 60) fail_in_library();
	setitimer(ITIMER_REAL, &never, 0);
	signal(SIGALRM, SIG_IGN);
	return 0;
}
