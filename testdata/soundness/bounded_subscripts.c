// A subscript with a range reaches the members behind its array if that range, or its start, allows.
#include <stdlib.h>
#define CHECK(x) do { if (!(x)) return __LINE__; } while (0)
#define APART __attribute__((noinline))

struct s { int before, cells[4], after, more[3]; };
static volatile int one = 1, four = 4;

static APART void masked(int *p, int i) { p[i & 7] = 2; }
static APART void from_inside(int *p, int i) { p[i & 3] = 3; }
static APART void counted(int *p) { for (int i = 0; i <= 4; i++) p[i] = 4; }
static APART void only_below(int *p, int i) { if (i < 4) p[i] = 5; }
static APART void wrapped(int *p, unsigned i) { p[(int)((i & 3) - 1)] = 6; }
static APART void after_test(int *p, size_t i) { if (i < 4) i++; else i = 0; p[i] = 7; }
static APART void stepped(int *p) { p[1] = 0; p++; p[one & 3 | 2] = 8; }

int main(void) {
	struct s *s = calloc(1, sizeof *s);
	s->after = 1;
	masked(s->cells, four);
	CHECK(s->after == 2);
	from_inside(&s->cells[3], one);
	CHECK(s->after == 3);
	counted(s->cells);
	CHECK(s->after == 4);
	s->before = 1;
	only_below(s->cells, -one);
	CHECK(s->before == 5);
	wrapped(s->cells, four);
	CHECK(s->before == 6);
	s->after = 1;
	after_test(s->cells, four - 1);
	CHECK(s->after == 7);
	stepped(s->cells);
	CHECK(s->after == 8);
	return 0;
}
