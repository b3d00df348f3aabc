/* Statistics of a sample buffer. One call counts into the totals themselves. */
#include <stddef.h>
#include "xalloc.h"

typedef struct { unsigned *samples; int count, shift; } Signal;
typedef struct { unsigned *bins, mask, sum, squares, mixed, seen; } Histogram;

void tally(Histogram *h, const Signal *s) {
	for (int i = 0; i < s->count; i++) {
		h->bins[s->samples[i] >> s->shift & h->mask]++;
		h->sum += s->samples[i];
		h->squares += s->samples[i] * s->samples[i];
		h->mixed = h->mixed * 5 + h->sum;
		h->seen++;
	}
}

static unsigned samples[4096], bins[256];

int main(void) {
	static Signal signal = {samples, 4096, 3};
	static Histogram h = {bins, 255}, folded = {0, 3};
	unsigned seed = 1;
	for (int i = 0; i < signal.count; i++)
		samples[i] = next_random(&seed);
	for (int round = 0; round < 40000; round++)
		tally(&h, &signal);
	folded.bins = (unsigned *)((char *)&folded + offsetof(Histogram, sum));
	tally(&folded, &signal);
	printf("%u %u %u %u %u\n", bins[7], h.squares, h.mixed, h.seen, folded.mixed);
	return 0;
}
