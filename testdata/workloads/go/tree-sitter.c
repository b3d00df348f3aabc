// Go can name functions alone, and pass them no structs.
#include <tree_sitter/api.h>

extern const TSLanguage lists;

const TSLanguage *language_of_lists(void) { return &lists; }

char *tree_as_string(const TSTree *tree) { return ts_node_string(ts_tree_root_node(tree)); }
