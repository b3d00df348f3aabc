/* Stock ccgo rejects the first function and makes invalid Go of the second, and Go
   miscompiles the third. */
#include <stdio.h>

int interpret(const char *code) {
	static void *const operations[] = {&&stop, &&add, &&twice};
	int value = 0;
	goto *operations[*code++ - '0'];
add:	value++; goto *operations[*code++ - '0'];
twice:	value *= 2; goto *operations[*code++ - '0'];
stop:	return value;
}

int duff(int count) {
	int n = (count + 3) / 4, copied = 0;
	switch (count % 4) do {
	case 0: copied++;
	case 3: copied++;
	case 2: copied++;
	case 1: copied++;
	} while (--n > 0);
	return copied;
}

long kept;

__attribute__((noinline)) void store_through_choice(int discard) {
	long ignored, *to = discard ? &ignored : &kept;
	*to = 5;
}

int main(int argc, char **argv) {
	store_through_choice(argc - 1);
	printf("%d %d %ld\n", interpret("11210"), duff(10 + argc), kept);
}
