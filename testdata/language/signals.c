/* libc runs handlers when a frame is freed. Each loop here waits for one, with its frames optimized away. */
#include <signal.h>
#include <string.h>
#include <sys/time.h>
#include <setjmp.h>
#include "../soundness/check.h"

static volatile sig_atomic_t rung;
static sigjmp_buf out;
static unsigned work;
static void ring(int number) { rung = 1; }
static void leave(int number) { siglongjmp(out, 1); }

static void arm(void (*handler)(int)) {
	struct itimerval soon = {.it_value = {0, 2000}};
	rung = 0;
	signal(SIGALRM, handler);
	setitimer(ITIMER_REAL, &soon, 0);
}

static unsigned word_at(const void *p) {
	unsigned word;
	memcpy(&word, p, sizeof word);
	return word;
}

__attribute__((noinline)) static void step(void) { work += word_at(&work) + 1; }
__attribute__((noinline)) static int has_rung(void) { return rung; }

int main(void) {
	for (arm(ring); !rung;) {}
	for (arm(ring); !has_rung();) {}
	for (arm(ring); !rung;) work += word_at(&work);
	if (!sigsetjmp(out, 1))
		for (arm(leave); work != 2;) step(), work |= 1;
	if (!sigsetjmp(out, 1))
		for (arm(leave); work != 2;) work = word_at(&work) * 3 | 1;
	CHECK(work & 1, 1);
}
