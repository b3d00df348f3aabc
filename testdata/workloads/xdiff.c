/* Git's xdiff: compares the input with an edited copy, by each of its algorithms. */
#include "input.h"
#include <regex.h>
#include "xdiff.h"

void *xmalloc(size_t size) { return malloc(size); }
void *xrealloc(void *block, size_t size) { return realloc(block, size); }
void BUG_fl(const char *file, int line, const char *format, ...) { abort(); }
/* Git's table of character classes, of which xdiff needs the first bit: white space. */
const unsigned char sane_ctype[256] = {['\t'] = 1, ['\n'] = 1, ['\r'] = 1, [' '] = 1};

static int measure(void *total, mmbuffer_t *parts, int count) {
	for (int i = 0; i < count; i++)
		*(long *)total += parts[i].size;
	return 0;
}

int main(void) {
	size_t length;
	uint64_t state = 1;
	char *text = read_input(3 << 20, &length), *edited = malloc(2 * length), *to = edited;
	for (char *line = text, *end; (end = strchr(line, '\n')); line = end + 1) {
		uint32_t choice = next_number(&state) % 40;
		for (int copies = choice < 2 ? 2 * choice : 1; copies > 0; copies--)
			to = (char *)memcpy(to, line, end + 1 - line) + (end + 1 - line);
	}
	mmfile_t before = {text, length}, after = {edited, to - edited};
	const unsigned long flags[] = {0, XDF_PATIENCE_DIFF, XDF_HISTOGRAM_DIFF, XDF_IGNORE_WHITESPACE | XDF_INDENT_HEURISTIC};
	for (int i = 0; i < 4; i++) {
		long total = 0;
		xpparam_t options = {.flags = flags[i]};
		xdemitconf_t format = {.ctxlen = 3};
		xdemitcb_t output = {.priv = &total, .out_line = measure};
		if (xdl_diff(&before, &after, &options, &format, &output) < 0)
			return 1;
		printf("%ld\n", total);
	}
}
