// What goes to a thread, a jump or a mapping does not escape, and is still seen on both sides.
#include <pthread.h>
#include <setjmp.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>
#define CHECK(x) do { if (!(x)) return __LINE__; } while (0)

struct job { int input; pthread_t thread; pthread_mutex_t lock; int *output, turn; void *result; };
static int at_exit;

static void *work(void *argument) {
	struct job *job = argument;
	for (int turn = 0; turn != 1;) {
		pthread_mutex_lock(&job->lock);
		turn = job->turn;
		pthread_mutex_unlock(&job->lock);
	}
	*job->output = job->input + 1;
	return &job->input;
}

static int threads(void) {
	int output = 1;
	struct job job = {.input = 1, .output = &output};
	pthread_mutex_init(&job.lock, 0);
	pthread_create(&job.thread, 0, work, &job);
	job.input = 5;
	pthread_mutex_lock(&job.lock);
	job.turn = 1;
	pthread_mutex_unlock(&job.lock);
	pthread_join(job.thread, &job.result);
	CHECK(output == 6);
	job.input = 7;
	*(int *)job.result = 8;
	CHECK(job.input == 8);
	return 0;
}

static struct handler { int *count; jmp_buf back; int code; } *handler;

static __attribute__((noinline)) void throw(void) {
	handler->code = 3;
	*handler->count = 4;
	longjmp(handler->back, 1);
}

static int jumps(void) {
	handler = calloc(1, sizeof *handler);
	handler->count = calloc(1, sizeof(int));
	if (!setjmp(handler->back)) throw();
	CHECK(handler->code == 3 && *handler->count == 4);
	return 0;
}

static int mappings(void) {
	int *page = mmap(0, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	CHECK(page[1] == 0);
	page[1] = 5;
	madvise(page, 4096, MADV_DONTNEED);
	CHECK(page[1] == 0);
	page[1] = 6;
	int *again = mmap(page, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0);
	again[1] += 7;
	CHECK(page[1] == 7);
	return munmap(page, 4096);
}

static void leave(void) { _exit(at_exit); }

int main(void) {
	at_exit = 1;
	atexit(leave);
	at_exit = threads() + jumps() + mappings();
	return 99;
}
