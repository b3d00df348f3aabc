// Go can name functions alone.
#include "oniguruma.h"

regex_t *compile_pattern(const UChar *text, int length) {
	OnigEncoding encoding = ONIG_ENCODING_UTF8;
	regex_t *compiled = 0;
	onig_initialize(&encoding, 1);
	onig_new(&compiled, text, text + length, ONIG_OPTION_NONE, encoding, ONIG_SYNTAX_DEFAULT, 0);
	return compiled;
}
