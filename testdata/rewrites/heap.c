// flags: -pta-off=fields,inline,scalars,hoist,promote,constants,unroll,devirtualize,copies
#include <stdlib.h>
#include <string.h>

void *checked(size_t n) { void *p = malloc(n); if (!p) abort(); return p; }
void *zeroed(size_t n) { return memset(checked(n), 0, n); }
void *with_header(size_t n) { size_t *h = checked(n + 16); *h = n; return h + 2; } // +stores +propagate +simplify
void *resized(void *old, size_t n) { return realloc(old, n); } // +propagate
void by_pointer(int **out) { *out = checked(sizeof **out); }
void *(*hook)(size_t) = checked;
void *cached(void) { static void *block; if (!block) block = checked(8); return block; } // +loads

int *pooled(void) {
	static int *pool, left;
	if (!left--) pool = zeroed(64), left = 1; // +stores
	return pool; // +loads
}

int two_levels(int *p, int *q) {
	*p = 1; // +stores !site
	int x = *q;
	*p = 2;
	*q = 3;
	return x + *p; // +loads !site
}

int headers(int *p, int *q) {
	*p = 1;
	*q = 2;
	return *p; // +loads !site
}

int reallocated(int *p, int *q) {
	*p = 1;
	*q = 2;
	return *p; // +loads !site
}

int out_parameters(int *p, int *q) {
	*p = 1;
	*q = 2;
	return *p; // +loads !site
}

int hooked(int *p, int *q) {
	*p = 1;
	*q = 2;
	return *p; // +loads !site
}

int from_cache(int *p, int *q) {
	*p = 1;
	*q = 2;
	return *p; // -loads
}

int from_pool(int *p, int *q) {
	*p = 1;
	*q = 2;
	return *p; // -loads
}

int *all[12];

int main(void) { // +simplify
	int *first, *second;
	by_pointer(&first); // +results
	by_pointer(&second); // +results
	int sum = two_levels(all[1] = zeroed(4), all[2] = zeroed(4));
	sum += headers(all[3] = with_header(4), all[4] = with_header(4));
	sum += reallocated(all[5] = resized(0, 4), all[6] = resized(0, 4));
	sum += out_parameters(all[7] = first, all[8] = second);
	sum += hooked(all[9] = hook(4), all[10] = hook(4)); // +loads
	sum += from_cache(cached(), cached());
	sum += from_pool(pooled(), pooled());
	for (int i = 1; i <= 10; i++) sum += *all[i]; // +rotate +widen
	return sum != 27;
}
