/* Git's copy of GNU's regular expressions, which the build renames: counts the lines that match several patterns. */
#include "input.h"
#include "regex.h"

int main(void) {
	size_t length;
	char *text = read_input(4 << 20, &length);
	const char *patterns[] = {"sqlite3_[a-z]+_(int|text|blob)", "^#[ ]*define ([A-Z_]+) +([0-9]+)", "(if|while)\\( .*(==|!=).* \\)", "[[:upper:]]{4,}[[:space:]]"};
	for (char *end = text; (end = strchr(end, '\n'));)
		*end++ = 0;
	for (int i = 0; i < 4; i++) {
		regex_t compiled;
		regmatch_t groups[3];
		long matches = 0, ends = 0;
		if (regcomp(&compiled, patterns[i], REG_EXTENDED))
			return 1;
		for (char *line = text; line < text + length; line += strlen(line) + 1)
			if (!regexec(&compiled, line, 3, groups, 0))
				matches++, ends += groups[0].rm_eo;
		regfree(&compiled);
		printf("%ld %ld\n", matches, ends);
	}
}
