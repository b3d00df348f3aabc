// flags: -pta-off=inline,propagate,unroll,bulk,widen,rotate,peel,version,specialize
#include <string.h>

int count(const char *text, char wanted) {
	int found = 0;
	for (size_t i = 0; i < strlen(text); i++) // +hoist +shortcuts
		found += text[i] == wanted; // +hoist +idioms
	return found;
}

int shortens(char *text) {
	int turns = 0;
	for (size_t i = 0; i < strlen(text); i++, turns++) // -hoist +shortcuts
		text[strlen(text) - 1] = 0; // -hoist +loads
	return turns;
}

int guarded(const char *text, int n) {
	int sum = 0;
	for (int i = 0; i < n; i++)
		if (text)
			sum += strlen(text); // -hoist +shortcuts
	return sum;
}

int main(int argc, char **argv) {
	char text[] = "banana";
	return count(text, 'a') != 3 || shortens(text) != 3 || guarded(argc > 9 ? text : 0, 3) != 0; // +templates
}
