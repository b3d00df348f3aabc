struct node { struct node *next; int key; unsigned char flags; };
int printf(const char *, ...), parse(const char *text, long *out);
static const short weights[256] = {1, 2};

int find(struct node *list, int key) {
	for (struct node *n = list; n; n = n->next) {
		if (n->flags & 0x80 || n->key < 0) continue;
		if (n->key == key) return weights[n->flags];
	}
	return -1;
}

int classify(int c, int strict) {
	int class;
	switch (c) {
	case 'a': case 'e': class = 1; break;
	case '\n': return 0;
	default:
		if (strict && c > 127) goto invalid;
		class = c >> strict;
	}
	if (class == 9) goto invalid;
	return class * 2;
invalid:
	printf("bad %d\n", c);
	return -1;
}

long number(const char *text) {
	long value;
	if (!text) return 0;
	if (parse(text, &value)) return -1;
	return value;
}

long either(const char *text, const char *other) {
	long value = 0;
	if (text) { long first; parse(text, &first); value = first; }
	if (other) { long second; parse(other, &second); value += second; }
	return value;
}
