/* Threads, handlers and longjmp read and write memory where the function shows no access. */
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <unistd.h>
#include "suite.h"

pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
int message, reply, flag, stage, progress, *exit_code, last_word, direction;
volatile sig_atomic_t for_handler, from_handler;
jmp_buf recovery;

void *double_message(void *unused) {
	reply = 2 * message;
	return NULL;
}

void *double_argument(void *p) {
	reply = 2 * *(int *)p;
	return NULL;
}

void *answer_under_lock(void *unused) {
	pthread_mutex_lock(&mutex);
	reply = message + 1;
	pthread_cond_signal(&changed);
	pthread_mutex_unlock(&mutex);
	return NULL;
}

void *answer_after_flag(void *unused) {
	while (!__atomic_load_n(&flag, __ATOMIC_ACQUIRE)) usleep(100);
	reply = message;
	__atomic_store_n(&flag, 0, __ATOMIC_RELEASE);
	return NULL;
}

APART pthread_t start(void *(*work)(void *), void *argument) {
	pthread_t thread;
	pthread_create(&thread, NULL, work, argument);
	return thread;
}

void on_signal(int number) { from_handler = for_handler; }
int compare(const void *a, const void *b) { return direction * (*(const int *)a - *(const int *)b); }
APART void fail_if(int failed) { if (failed) longjmp(recovery, 1); }
APART void leave_if(int done) { if (done) exit(1); }

/* The program passes only by way of this handler. */
void on_leaving(void) { _exit(*exit_code != 1 || last_word != 1); }

APART void new_thread_reads_it(void) {
	message = 3; // levcc: store stays
	pthread_join(start(double_message, NULL), NULL);
	message = 0;
}

APART void new_thread_reads_the_local(int v) {
	int local;
	local = v; // levcc: store stays
	pthread_join(start(double_argument, &local), NULL);
}

APART int joined_thread_wrote_it(void) {
	reply = 1;
	pthread_join(start(double_message, NULL), NULL);
	return reply; // levcc: load stays
}

APART void lock_is_given_up(void) {
	message = 5; // levcc: store stays
	while (!reply) pthread_cond_wait(&changed, &mutex);
	message = 0;
}

APART void atomic_publishes_it(void) {
	message = 7; // levcc: store stays
	__atomic_store_n(&flag, 1, __ATOMIC_RELEASE);
	while (__atomic_load_n(&flag, __ATOMIC_ACQUIRE)) {
	}
	message = 0;
}

APART int no_thread_sees_the_local(int v) {
	int cells[4];
	cells[v & 3] = v;
	pthread_join(start(double_message, NULL), NULL);
	return cells[v & 3]; // levcc: load goes
}

APART void nothing_synchronizes_between(int v) {
	pthread_mutex_lock(&mutex);
	message = 1; // levcc: store goes
	reply = v;
	message = v;
	pthread_mutex_unlock(&mutex);
}

APART void signal_handler_reads_it(void) {
	for_handler = 8; // levcc: store stays
	kill(getpid(), SIGUSR1);
	for_handler = 0;
}

APART int signal_handler_writes_it(void) {
	from_handler = 1;
	kill(getpid(), SIGUSR1);
	return from_handler; // levcc: load stays
}

APART void comparison_reads_it(int *cells, int n) {
	direction = -1; // levcc: store stays
	qsort(cells, n, sizeof *cells, compare);
	direction = 1;
}

APART void longjmp_skips_the_overwrite(int failed) {
	stage = 1; // levcc: store stays
	fail_if(failed);
	stage = 2;
}

APART void longjmp_skips_the_free(int *p, int failed) {
	*p = 1; // levcc: store stays
	fail_if(failed);
	free(p);
}

APART int setjmp_returns_again(void) {
	progress = 1;
	if (setjmp(recovery)) {
		return progress; // levcc: load stays
	}
	progress = 2;
	fail_if(hidden(1));
	return 0;
}

APART void exit_skips_the_overwrite(int *code, int done) {
	*code = 1; // levcc: store stays
	leave_if(done);
	*code = 2;
}

APART void exit_handler_reads_it(void) {
	last_word = 1; // levcc: store stays
}

static void check_threads(void) {
	new_thread_reads_it();
	CHECK(reply, 6);
	new_thread_reads_the_local(hidden(4));
	CHECK(reply, 8);
	CHECK(joined_thread_wrote_it(), 0);
	pthread_mutex_lock(&mutex);
	pthread_t thread = start(answer_under_lock, NULL);
	lock_is_given_up();
	pthread_mutex_unlock(&mutex);
	pthread_join(thread, NULL);
	CHECK(reply, 6);
	thread = start(answer_after_flag, NULL);
	atomic_publishes_it();
	pthread_join(thread, NULL);
	CHECK(reply, 7);
	CHECK(no_thread_sees_the_local(hidden(9)), 9);
	nothing_synchronizes_between(hidden(2));
	CHECK(message + reply, 4);
}

int main(void) {
	static int *block;
	int cells[] = {1, 3, 2};
	check_threads();
	signal(SIGUSR1, on_signal);
	signal_handler_reads_it();
	CHECK(from_handler, 8);
	CHECK(signal_handler_writes_it(), 0);
	comparison_reads_it(cells, hidden(3));
	CHECK(cells[0], 3);
	if (!setjmp(recovery)) longjmp_skips_the_overwrite(hidden(1));
	CHECK(stage, 1);
	block = junk();
	if (!setjmp(recovery)) longjmp_skips_the_free(block, hidden(1));
	CHECK(*block, 1);
	CHECK(setjmp_returns_again(), 2);
	exit_code = junk();
	atexit(on_leaving);
	exit_handler_reads_it();
	exit_skips_the_overwrite(exit_code, hidden(1));
	return 1;
}
