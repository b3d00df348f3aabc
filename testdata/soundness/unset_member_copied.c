// A struct may be copied while a member is still unset. Nothing about that member's value follows.
struct option { int present, value; };

static int value_of(struct option o) { return o.present ? o.value : -1; }
__attribute__((noinline)) int read_option(struct option *p) { return value_of(*p); }

int main(int argc, char **argv) {
	struct option o;
	o.present = argc > 5;
	if (o.present)
		o.value = 42;
	return read_option(&o) != -1;
}
