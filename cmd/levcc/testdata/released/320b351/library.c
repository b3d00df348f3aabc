#define LIMIT 4
#define RATIO 2.5
#define GREETING "hello"
#define MASK (1u << LIMIT)

enum colour { RED, GREEN = 5, BLUE };
enum { NEGATIVE = -2, LARGE = 1 << 30 };
typedef enum { OFF, ON } state;
typedef unsigned short port;
typedef int row[3];
typedef int (*handler)(int);
typedef struct point { short x; long y; } point;
typedef union number { long whole; double real; unsigned char bytes[8]; } number;
struct flags { char kind; unsigned ready : 1, level : 6; int change : 5; short owner; };
struct shape {
	const char *name;
	point corners[2];
	union { int radius; float side; } size;
	struct shape *next;
	handler scale;
};

int twice(int x) { return 2 * x; }

int counter = 7, zeroed;
const double ratio = RATIO;
_Bool enabled = 1;
port ports[LIMIT] = {80, [2] = 443};
row grid[2] = {{1, 2, 3}, {4, 5, 6}};
char greeting[] = GREETING;
const char *label = GREETING;
const char *const words[] = {"one", "two"};
int *cursor = &grid[1][1];
handler on_event = twice;
enum colour background = BLUE;
state power = ON;
point origin = {3, -4};
number amount = {.real = 0.5};
struct flags options = {'k', 1, 33, -3, 9};
struct shape square = {"square", {{0, 1}, {2, 3}}, {.side = 1.5f}, &square, twice};
struct { int hits, misses; } tally = {1, 2};

point moved(point p, short by) { p.x += by; return p; }
number negated(number n) { n.whole = -n.whole; return n; }
int level_of(const struct flags *f) { return f->level; }
int apply(handler h, int x) { return h(x); }
enum colour after(enum colour c) { return c + 1; }
float mean(unsigned char a, long long b, _Bool round) { return round ? (a + b) / 2 : (a + b) / 2.0f; }
int first(int count, ...) { return count; }
void reset(void) { counter = 0; }
