// The parse tables of this grammar, in the form that tree-sitter generates:
//
//	document: _value
//	_value:   number | word | list
//	list:     "(" _values ")"
//	_values:  _value | _values _value
#include <tree_sitter/parser.h>

enum { END, NUMBER, WORD, OPEN, CLOSE, DOCUMENT, VALUE, LIST, VALUES, SYMBOLS };

// The runtime fixes the first two states. The others are named for what was just read.
enum { ERROR, START, ITEM, OPENED, TOP_VALUE, WHOLE, SOME_VALUES, FIRST_VALUE, NEXT_VALUE, CLOSED, STATES };

// An action takes two entries.
enum {
	DO_RECOVER = 1, SHIFT_ITEM = 3, SHIFT_OPEN = 5, SHIFT_CLOSE = 7, MAKE_VALUE = 9,
	MAKE_DOCUMENT = 11, MAKE_FIRST = 13, MAKE_NEXT = 15, MAKE_LIST = 17, DO_ACCEPT = 19,
};

#define ONE {.entry = {.count = 1, .reusable = true}}

static const TSParseActionEntry actions[] = {
	[DO_RECOVER] = {.entry = {.count = 1}}, RECOVER(),
	[SHIFT_ITEM] = ONE, SHIFT(ITEM),
	[SHIFT_OPEN] = ONE, SHIFT(OPENED),
	[SHIFT_CLOSE] = ONE, SHIFT(CLOSED),
	[MAKE_VALUE] = ONE, REDUCE(VALUE, 1),
	[MAKE_DOCUMENT] = ONE, REDUCE(DOCUMENT, 1),
	[MAKE_FIRST] = ONE, REDUCE(VALUES, 1),
	[MAKE_NEXT] = ONE, REDUCE(VALUES, 2),
	[MAKE_LIST] = ONE, REDUCE(LIST, 3),
	[DO_ACCEPT] = ONE, ACCEPT_INPUT(),
};

#define IN_LIST(action) [NUMBER] = action, [WORD] = action, [OPEN] = action, [CLOSE] = action
#define A_VALUE(state) [NUMBER] = SHIFT_ITEM, [WORD] = SHIFT_ITEM, [OPEN] = SHIFT_OPEN, [LIST] = ITEM, [VALUE] = state

static const uint16_t table[STATES][SYMBOLS] = {
	[ERROR] = {[END] = DO_RECOVER, IN_LIST(DO_RECOVER)},
	[START] = {A_VALUE(TOP_VALUE), [DOCUMENT] = WHOLE},
	[ITEM] = {[END] = MAKE_VALUE, IN_LIST(MAKE_VALUE)},
	[OPENED] = {A_VALUE(FIRST_VALUE), [VALUES] = SOME_VALUES},
	[TOP_VALUE] = {[END] = MAKE_DOCUMENT},
	[WHOLE] = {[END] = DO_ACCEPT},
	[SOME_VALUES] = {A_VALUE(NEXT_VALUE), [CLOSE] = SHIFT_CLOSE},
	[FIRST_VALUE] = {IN_LIST(MAKE_FIRST)},
	[NEXT_VALUE] = {IN_LIST(MAKE_NEXT)},
	[CLOSED] = {[END] = MAKE_LIST, IN_LIST(MAKE_LIST)},
};

// SYMBOLS stands for a character that starts no token.
static TSSymbol token_of(int32_t c) {
	if (c >= '0' && c <= '9') return NUMBER;
	if ((c >= 'a' && c <= 'z') || c > 127) return WORD;
	if (c == '(') return OPEN;
	if (c == ')') return CLOSE;
	return SYMBOLS;
}

static bool lex(TSLexer *lexer, TSStateId state) {
	(void)state;
	while (lexer->lookahead == ' ' || lexer->lookahead == '\n') lexer->advance(lexer, true);
	TSSymbol token = lexer->eof(lexer) ? END : token_of(lexer->lookahead);
	if (token == SYMBOLS) return false;
	if (token == OPEN || token == CLOSE) lexer->advance(lexer, false);
	if (token == NUMBER || token == WORD) {
		while (token_of(lexer->lookahead) == token) lexer->advance(lexer, false);
	}
	lexer->result_symbol = token;
	lexer->mark_end(lexer);
	return true;
}

static const char *const names[] = {"end", "number", "word", "(", ")", "document", "_value", "list", "_values"};
static const TSSymbol public_symbols[] = {END, NUMBER, WORD, OPEN, CLOSE, DOCUMENT, VALUE, LIST, VALUES};
static const TSSymbolMetadata metadata[SYMBOLS] = {
	[NUMBER] = {true, true}, [WORD] = {true, true}, [DOCUMENT] = {true, true}, [LIST] = {true, true},
	[OPEN] = {true, false}, [CLOSE] = {true, false}, [END] = {false, true}, [VALUE] = {false, true},
};
static const TSLexMode lex_modes[STATES];
static const uint16_t no_aliases[3];

const TSLanguage lists = {
	.version = 13,
	.symbol_count = SYMBOLS,
	.token_count = DOCUMENT,
	.state_count = STATES,
	.large_state_count = STATES,
	.production_id_count = 1,
	.max_alias_sequence_length = 3,
	.parse_table = &table[0][0],
	.parse_actions = actions,
	.symbol_names = names,
	.symbol_metadata = metadata,
	.public_symbol_map = public_symbols,
	.alias_map = no_aliases,
	.alias_sequences = no_aliases,
	.lex_modes = lex_modes,
	.lex_fn = lex,
};
