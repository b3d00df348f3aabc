/* In an open world, anyone may change these function pointers. So their calls run unknown code. */
#include "suite.h"

static int *shown;
int seen;

static void keep_and_read(void *p) {
	shown = p;
	seen = *shown;
}
static void read_kept(void) { seen = *shown; }
static void change_kept(void) { ++*shown; }
static void do_nothing(void) {}

void (*show)(void *) = keep_and_read;
void (*look)(void) = read_kept;
void (*disturb)(void) = change_kept;
void (*pass_time)(void) = do_nothing;
