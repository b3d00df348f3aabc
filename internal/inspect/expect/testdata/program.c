// Every expectation here holds, in a closed world.
static int counter;

void inlined(int *p) { *p = 1; } // levcc: store goes
void never_called(volatile int *p) { *p = 1; } // levcc: store stays

int main(int argc, char **argv) {
	inlined(&counter);
	counter = argc;
	return counter; // levcc: load goes
}
