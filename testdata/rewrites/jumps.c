// flags: -pta-off=inline,constants
// setjmp returns again with whatever the code after it has written.
#include <setjmp.h>

jmp_buf target;
int progress;

void leave(int really) { if (really) longjmp(target, 1); }
void advance(int *p, int really) { *p = 2; leave(really); }

int catches(int really) {
	int cells[2];
	int *p = cells + really;
	progress = *p = 1;
	if (setjmp(target))
		return progress + // -loads
			*p; // -loads
	progress = 2; // -stores
	advance(p, really); // +unwind
	progress = 3;
	return 0;
}

int main(int argc, char **argv) { return catches(argc) != 4; }
