/* Whatever a program does while it waits for a signal, the handler runs. No timer is set
   here, which would make every loop look: the program signals itself by a bare system call. */
#define _GNU_SOURCE
#include <math.h>
#include <setjmp.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>
#include "../soundness/check.h"

#define APART __attribute__((noinline))
#define STIR(x) x = x * 6364136223846793005u + (x >> 33); x ^= x >> 21;
#define STIR8(x) STIR(x) STIR(x) STIR(x) STIR(x) STIR(x) STIR(x) STIR(x) STIR(x)
#define LONG_WORK(x) STIR8(x) STIR8(x) STIR8(x) STIR8(x)

static volatile sig_atomic_t rung;
static volatile bool small_flag;
static atomic_int atomic_flag_set;
static sigjmp_buf out;
static unsigned long long state = 1;

static void ring(int number) { rung++; small_flag = true; atomic_flag_set = 1; }
static void leave(int number) { siglongjmp(out, 1); }

static void send(void (*handler)(int)) {
	rung = small_flag = atomic_flag_set = 0;
	signal(SIGUSR1, handler);
	syscall(SYS_kill, (long)getpid(), (long)SIGUSR1);
}

APART static int long_test(void) { LONG_WORK(state) return rung; }
APART static int relayed_test(void) { return long_test() > 0; }
APART static void leave_if_rung(void) { LONG_WORK(state) if (rung) siglongjmp(out, 1); }
APART static int search(int depth) { return rung || !depth ? 1 : search(depth - 1) ^ search(depth - 1 - (state & 0)) * 3; }
static int (*volatile test)(void) = long_test;

static void in_loops(void) {
	unsigned long long x = state;
	for (send(ring); !rung;) { LONG_WORK(x) }
	for (send(ring); !small_flag;) { LONG_WORK(x) }
	for (send(ring); !atomic_exchange(&atomic_flag_set, 0);) {}
	for (send(ring); !relayed_test();) {}
	for (send(ring); !test();) {}
	send(ring);
	search(200);
	send(ring);
	if (x & 1) goto second;
first:	LONG_WORK(x)
second:	x += fabs(x / 3.0) > 1;
	if (!rung) goto first;
	state = x;
}

static void until_a_jump(void) {
	if (!sigsetjmp(out, 1))
		for (send(leave);;) { LONG_WORK(state) }
	if (!sigsetjmp(out, 1)) {
		send(ring);
		for (long long i = 0; i < 1LL << 62; i++) leave_if_rung();
	}
}

static void in_system_calls(void) {
	struct timespec nap = {0, 50000000};
	int naps = 0;
	for (send(ring); !rung; naps++) nanosleep(&nap, 0);
	CHECK(naps < 100, 1);
	for (send(ring); !rung;) pause();
}

static void after_kill(void) {
	signal(SIGUSR1, ring);
	rung = 0;
	for (int i = 1; i <= 50; i++) {
		CHECK(kill(getpid(), SIGUSR1), 0);
		CHECK(rung, i);
	}
	CHECK(kill(getpid(), 0), 0);
	signal(SIGUSR1, SIG_IGN);
	CHECK(kill(getpid(), SIGUSR1), 0);
	CHECK(rung, 50);
}

int main(void) {
	in_loops();
	until_a_jump();
	in_system_calls();
	after_kill();
	return 0;
}
