/* Random numbers from the system, with no state to share between threads. */

#define MOST_ENTROPY 256

int getentropy(void *, size_t);

static void supply_arc4random_buf(void *buffer, size_t size) {
	for (size_t done = 0; done < size; done += MOST_ENTROPY) {
		size_t part = size - done < MOST_ENTROPY ? size - done : MOST_ENTROPY;
		int status = getentropy((char *)buffer + done, part);
		/* The caller cannot be told, and may be making a key. */
		if (status != 0) abort();
	}
}

static unsigned supply_arc4random(void) {
	unsigned number;
	supply_arc4random_buf(&number, sizeof number);
	return number;
}

static unsigned supply_arc4random_uniform(unsigned bound) {
	if (bound < 2) return 0;
	for (;;) {
		unsigned number = supply_arc4random();
		unsigned rest = number % bound;
		/* The last run of numbers is short, and would favour small results. */
		if (number - rest <= -bound) return rest;
	}
}
