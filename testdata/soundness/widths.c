/* Volatile and atomic accesses of every width work between threads, and leave their neighbors alone. */
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdint.h>
#include <unistd.h>
#include "check.h"

#define TURNS 20000
#define STIR(x) x = x * 31 + 7, x ^= x >> 3, x = x * 33 + 1, x ^= x >> 5
#define STIR4(x) STIR(x), STIR(x), STIR(x), STIR(x)
#define SPIN(x) STIR4(x), STIR4(x), STIR4(x), STIR4(x)

static struct {
	_Atomic uint8_t byte;
	uint8_t own[2];
	volatile uint8_t lock;
	_Atomic int16_t half;
	uint16_t guarded;
	int32_t odd_word;
	int32_t filler;
} shared;
/* On 32-bit targets, one of each two is not aligned to its size. */
static struct { int32_t tag; volatile int64_t plain; int64_t summed; volatile double real; } wide[2];
static volatile int8_t stop_byte;
static volatile uint16_t stop_half;
static volatile float stop_real;

static void *work(void *arg) {
	int me = arg != 0;
	unsigned x = 1;
	for (int i = 0; i < TURNS; i++) {
		shared.byte++;
		shared.own[me]++;
		atomic_fetch_sub(&shared.half, 1);
		__sync_fetch_and_add(&wide[i & 1].summed, 1LL << 31);
		while (__sync_lock_test_and_set(&shared.lock, 1)) sched_yield();
		shared.guarded++;
		shared.lock = 0;
	}
	if (!stop_byte) while (!stop_byte) SPIN(x);
	if (!stop_half) while (!stop_half) SPIN(x);
	if (stop_real == 0) while (stop_real == 0) SPIN(x);
	return (void *)(uintptr_t)x;
}

int main(void) {
	pthread_t threads[2];
	for (int i = 0; i < 2; i++) pthread_create(&threads[i], 0, work, i ? threads : 0);
	while (shared.half != (int16_t)(-2 * TURNS)) sched_yield();
	usleep(2000);
	stop_byte = -1;
	usleep(2000);
	stop_half = 256;
	usleep(2000);
	stop_real = 0.5f;
	for (int i = 0; i < 2; i++) pthread_join(threads[i], 0);
	CHECK(shared.byte, (uint8_t)(2 * TURNS));
	CHECK(shared.own[0] + shared.own[1], 2 * (uint8_t)TURNS);
	CHECK(shared.guarded, 2 * TURNS);
	CHECK(stop_byte + stop_half + 2 * stop_real, 256);
	for (int i = 0; i < 2; i++) {
		wide[i].plain = -5;
		wide[i].plain++;
		wide[i].real = 1.5;
		CHECK(wide[i].plain * wide[i].real, -6);
		CHECK(wide[i].summed >> 31, TURNS);
	}
	return 0;
}
