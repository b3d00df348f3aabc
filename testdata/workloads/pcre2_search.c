/* Counts the matches of several patterns in standard input. */
#include <stdio.h>
#include "pcre2.h"

static const char *const patterns[] = {
	"\\bsqlite3[A-Z]\\w+\\(", "(?i)\\b(select|insert|update|delete)\\b", "0x[0-9a-f]{4,}|\\d+\\.\\d+",
	"(?m)^static (\\w+) \\*?(\\w+)\\(", "\"(?:[^\"\\\\\\n]|\\\\.)*\"",
};

int main(void) {
	static unsigned char text[10 << 20];
	size_t length = fread(text, 1, sizeof text, stdin);
	for (size_t i = 0; i < sizeof patterns / sizeof *patterns; i++) {
		int error;
		PCRE2_SIZE at;
		pcre2_code *code = pcre2_compile((PCRE2_SPTR)patterns[i], PCRE2_ZERO_TERMINATED, 0, &error, &at, NULL);
		if (!code)
			return 1;
		pcre2_match_data *match = pcre2_match_data_create_from_pattern(code, NULL);
		long count = 0;
		for (at = 0; pcre2_match(code, text, length, at, 0, match, NULL) > 0; count++)
			at = pcre2_get_ovector_pointer(match)[1];
		printf("%s: %ld\n", patterns[i], count);
		pcre2_match_data_free(match);
		pcre2_code_free(code);
	}
	return 0;
}
