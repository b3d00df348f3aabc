package corpus

import (
	"os"
	"path/filepath"
)

// Cloning writes a tree of allocation wrappers, and returns it under each heap model that clones.
func (c *Corpus) Cloning() ([]Program, error) {
	file := filepath.Join(c.Work, "wrappers.c")
	var list []Program
	for _, heap := range []string{"quda", "full"} {
		list = append(list, Program{Name: "wrappers " + heap, Group: "cloning", Sources: []string{file}, Flags: []string{"-pta-heap=" + heap}})
	}
	return list, os.WriteFile(file, []byte(wrapperTree()), 0o644)
}

// wrapperTree has chains of wrappers four deep and two wide under many callers. Their
// blocks meet in one list. Only main's two blocks are asked about.
func wrapperTree() string {
	const callers = 1000
	return prelude + `struct node { struct node *next, *other; } *all;
struct node *w0(void) { return malloc(sizeof(struct node)); }
struct node *w1(int c) { return c ? w0() : w0(); }
struct node *w2(int c) { return c & 1 ? w1(c >> 1) : w1(c >> 2); }
struct node *w3(int c) { return c & 1 ? w2(c >> 1) : w2(c >> 2); }
struct node *w4(int c) { return c & 1 ? w3(c >> 1) : w3(c >> 2); }
struct node *linked(struct node *n, struct node *rest) { n->next = rest; return n; }
struct node *next(struct node *n) { return n->next; }
` + repeated(callers, "struct node *use@(struct node *rest, int c) { return next(linked(w4(c), rest))->next; }") +
		"int pair(int *p, int *q) { *p = 1; *q = 2; return *p + *q; }\nint main(int c, char **v) { struct node *n = w0();\n" +
		repeated(callers, "n = use@(n, c);") + "return !n + pair(allocate(4), allocate(4)); }\n"
}
