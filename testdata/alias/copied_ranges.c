#include <string.h>

void NOALIAS(void *, void *), MAYALIAS(void *, void *);

int a, b, c, d;
struct large { int *first; char text[1000]; int *second; } source = {&a, "", &b}, target;
struct { int *before; int values[100]; } numbers = {&c};
struct { char name[300]; int *after; } named = {"", &d};
int *plain[200], *whole[200], *brief[200], *longer[200], *exact[200];

int main(int n, char **v) {
	target = source;
	NOALIAS(target.first, &b);
	MAYALIAS(target.second, &b);

	memcpy(plain, numbers.values, n * sizeof(int));
	NOALIAS(plain[0], &c);
	memcpy(whole, &numbers, n * sizeof(int));
	MAYALIAS(whole[0], &c);

	memcpy(brief, &named, (unsigned char)n);
	NOALIAS(brief[0], &d);
	memcpy(longer, &named, (unsigned short)n);
	MAYALIAS(longer[38], &d);

	memcpy(exact, named.name, sizeof named.name);
	NOALIAS(exact[0], &d);
}
