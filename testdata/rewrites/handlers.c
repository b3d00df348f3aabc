typedef struct Step Step;
struct Step { long (*run)(const Step *, long); };
#define HANDLER(name, work) static long name(const Step *pc, long x) { work; return pc[1].run(pc + 1, x); }

HANDLER(one, x += 1) // +handlers +simplify
HANDLER(two, x *= 2) // +handlers +simplify
HANDLER(three, x -= 3) // +handlers +simplify
HANDLER(four, x ^= 4) // +handlers +simplify
HANDLER(five, x |= 5) // +handlers +simplify
HANDLER(six, x &= ~6) // +handlers +simplify
HANDLER(same, x += pc[1].run == same) // +handlers +loads +simplify
HANDLER(again, if (x < 1000) pc -= 2) // +handlers +simplify
static long after(const Step *pc, long x) { return pc[1].run(pc + 1, x) + 1; } // -handlers +simplify
static long stop(const Step *pc, long x) { return x; } // -handlers

Step code[] = {{two}, {three}, {after}, {four}, {five}, {six}, {same}, {same}, {one}, {again}, {stop}};

int main(int argc, char **argv) { return code[argc - 1].run(code, 9) != 1001 || code[8].run(code + 8, 2000) != 2001; } // +simplify
