// Prints what tree-sitter makes of nested lists. The argument is parse, recover, edit or query.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tree_sitter/api.h>

extern const TSLanguage lists;

static TSParser *parser;
static char text[1 << 16];

static unsigned random_below(unsigned limit) {
	static unsigned state = 1;
	state = state * 1103515245 + 12345;
	return (state >> 16) % limit;
}

static void append_list(int depth) {
	static const char *const atoms[] = {"1 ", "234 ", "a ", "word ", "gr\xc3\xbcn "};
	strcat(text, "(");
	for (unsigned n = 2 + random_below(4); n > 0; n--) {
		if (depth > 0 && random_below(2)) append_list(depth - 1);
		else strcat(text, atoms[random_below(5)]);
	}
	strcat(text, ")");
}

static TSTree *parse(const TSTree *old) { return ts_parser_parse_string(parser, old, text, strlen(text)); }

static void print_tree(const TSTree *tree) {
	char *printed = ts_node_string(ts_tree_root_node(tree));
	puts(printed);
	free(printed);
}

static void print_node(TSNode node) {
	printf("%s %u-%u\n", ts_node_type(node), ts_node_start_byte(node), ts_node_end_byte(node));
}

static void walk(TSTreeCursor *cursor) {
	print_node(ts_tree_cursor_current_node(cursor));
	if (!ts_tree_cursor_goto_first_child(cursor)) return;
	do walk(cursor);
	while (ts_tree_cursor_goto_next_sibling(cursor));
	ts_tree_cursor_goto_parent(cursor);
}

// damage overwrites a byte of the text, and returns its offset.
static uint32_t damage(void) {
	uint32_t at = random_below(strlen(text));
	text[at] = "() 7x?"[random_below(6)];
	return at;
}

static void test_parse(TSTree *tree) {
	TSTreeCursor cursor = ts_tree_cursor_new(ts_tree_root_node(tree));
	walk(&cursor);
	ts_tree_cursor_delete(&cursor);
}

static void test_recover(void) {
	for (int i = 0; i < 8; i++) damage();
	TSTree *tree = parse(NULL);
	print_tree(tree);
	ts_tree_delete(tree);
}

static void test_edit(TSTree **tree) {
	for (int i = 0; i < 8; i++) {
		uint32_t at = damage(), count;
		ts_tree_edit(*tree, &(TSInputEdit){at, at + 1, at + 1, {0, at}, {0, at + 1}, {0, at + 1}});
		TSTree *next = parse(*tree);
		TSRange *ranges = ts_tree_get_changed_ranges(*tree, next, &count);
		for (uint32_t j = 0; j < count; j++) printf("changed %u-%u\n", ranges[j].start_byte, ranges[j].end_byte);
		free(ranges);
		ts_tree_delete(*tree);
		*tree = next;
	}
	print_tree(*tree);
}

static void test_query(TSTree *tree) {
	const char *source = "(list (number) @n . (word) @w) (list . (list) @first) [(word) \")\"] @any";
	uint32_t offset;
	TSQueryError error;
	TSQuery *query = ts_query_new(&lists, source, strlen(source), &offset, &error);
	if (!query) {
		printf("error %d at %u of the query\n", error, offset);
		exit(1);
	}
	TSQueryCursor *cursor = ts_query_cursor_new();
	ts_query_cursor_exec(cursor, query, ts_tree_root_node(tree));
	for (TSQueryMatch match; ts_query_cursor_next_match(cursor, &match);) {
		printf("pattern %u\n", match.pattern_index);
		for (int i = 0; i < match.capture_count; i++) print_node(match.captures[i].node);
	}
	ts_query_cursor_delete(cursor);
	ts_query_delete(query);
}

int main(int argc, char **argv) {
	parser = ts_parser_new();
	if (argc != 2 || !ts_parser_set_language(parser, &lists)) return 2;
	for (int i = 0; i < 50; i++) {
		text[0] = 0;
		append_list(4);
		TSTree *tree = parse(NULL);
		if (ts_node_has_error(ts_tree_root_node(tree))) return 1;
		if (strcmp(argv[1], "parse") == 0) test_parse(tree);
		else if (strcmp(argv[1], "recover") == 0) test_recover();
		else if (strcmp(argv[1], "edit") == 0) test_edit(&tree);
		else if (strcmp(argv[1], "query") == 0) test_query(tree);
		else return 2;
		ts_tree_delete(tree);
	}
	ts_parser_delete(parser);
	return 0;
}
