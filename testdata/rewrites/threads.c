// flags: -pta-off=inline,constants,peel,unroll
// Rule by rule, what the passes must leave alone when there may be threads.
#include <pthread.h>
#include <sched.h>

struct pair { int first, second; };
static int bias, hits, steps, fixed = 3;
static struct pair shared;

static int guarded_load(int biased, int n) {
	int sum = 0;
	for (int i = 0; i < n; i++) { // +rotate
		if (biased & i)
			sum += bias; // -hoist
		if (biased & ~i)
			sum += fixed; // +hoist
	}
	return sum;
}

static int sure_load(int n) {
	int sum = 0;
	for (int i = 0; i < n; i++) // +rotate
		sum += i ^ bias; // +hoist
	return sum;
}

static int neighbour(struct pair *p, int n) {
	int sum = 0;
	for (int i = 0; i < n; i++) { // +rotate
		sum += p->second; // +hoist
		if (i & 1)
			sum ^= p->first; // -hoist
	}
	return sum;
}

static void guarded_update(int n) {
	for (int i = 0; i < n; i++) // +rotate
		if (i & 1)
			hits++; // -promote
}

static void rare_call(int n) {
	for (int i = 0; i < n; i++) { // +rotate
		steps++; // -promote
		if (i > 9 && i > n / 2 && i % 8 == 0 && i % 9 == 0) sched_yield(); // +hoist
	}
}

static int guarded_after_branch(int c, int n) {
	int sum = 0;
	if (c & 1 || c & 2 || c & 4) sum = bias * 3;
	if (n >= 0) sum += bias; // -loads
	return sum;
}

static int from_main, for_main;

static int sees_main(void) {
	int before = from_main;
	for_main = 1; // -stores
	sched_yield();
	for_main = 2;
	return before + from_main; // -loads
}

static int across_unknown_code(void) {
	steps = 1; // -stores
	sched_yield();
	int seen = steps; // -loads
	steps = 2;
	return seen;
}

static void *worker(void *arg) { // +simplify
	guarded_update(bias);
	rare_call(bias); // +loads
	return (void *)(long)(guarded_load(hits, bias) + sure_load(hits) + neighbour(&shared, bias) + across_unknown_code() + sees_main() + guarded_after_branch(hits, bias) - 1); // +loads
}

int main(int argc, char **argv) {
	pthread_t thread;
	if (argc > 1) pthread_create(&thread, 0, worker, 0);
	shared.first = shared.second = bias = argc;
	from_main = for_main;
	return (long)worker(0) != 2;
}
