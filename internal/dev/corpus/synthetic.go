package corpus

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// Synthetic writes programs that stress one dimension each: three shapes at two
// sizes, ten times apart, and a tree of allocation wrappers.
func (c *Corpus) Synthetic() (list []Program, err error) {
	add := func(name, group, text string, flags ...string) {
		file := filepath.Join(c.Work, strings.Fields(name)[0]+".c")
		list, err = append(list, Program{Name: name, Group: group, Sources: []string{file}, Flags: flags}), errors.Join(err, os.WriteFile(file, []byte(text), 0o644))
	}
	for _, scale := range []int{1, 10} {
		add(fmt.Sprint("modules-", scale), "growth", modules(300*scale))
		add(fmt.Sprint("function-", scale), "growth", hugeFunction(1000*scale))
		add(fmt.Sprint("initializer-", scale), "growth", hugeInitializer(5000*scale))
	}
	for _, heap := range []string{"quda", "full"} {
		add("wrappers "+heap, "cloning", wrappers(), "-pta-heap="+heap)
	}
	return list, err
}

func repeated(n int, format string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(strings.NewReplacer("@", fmt.Sprint(i), "#", fmt.Sprint(i/2)).Replace(format) + "\n")
	}
	return text.String()
}

const allocator = "#include <stdlib.h>\nvoid *allocate(size_t n) { void *p = calloc(1, n); if (!p) abort(); return p; }\n"

// modules has n list types, each with its functions, that call each other.
func modules(n int) string {
	return allocator + repeated(n, `struct s@ { struct s@ *next; int *cell, n; } *head@;
void push@(struct s@ **list) { struct s@ *s = allocate(sizeof *s); s->cell = allocate(4); s->next = *list; *list = s; }
int sum@(struct s@ *s) { int t = 0; for (; s; s = s->next) { *s->cell += s->n; t += s->n; } return t; }
int (*hook@)(struct s@ *) = sum@;
int run@(void) { struct s@ *own = 0; push@(&own); push@(&head@); return hook@(own) + sum#(head#); }`) +
		"int main(void) { int t = 0;\n" + repeated(n, "t += run@();") + "return t; }\n"
}

func hugeFunction(n int) string {
	return allocator + repeated(n, "int v@, *p@ = &v@;") + "int main(int c, char **v) { int t = 0, *p = &t;\n" +
		repeated(n, "p = p@; if (c & @) { p = &v#; p@ = &t; } for (int i = 0; i < c; i++) *p += v@;") + "return t; }\n"
}

func hugeInitializer(n int) string {
	return repeated(n, "int v@;") + "struct { const char *name; int *at, n; } table[] = {\n" + repeated(n, `{"v@", &v@, @},`) +
		"};\nint main(int c, char **v) { *table[c].at = 1; return table[c].name[0] + v0; }\n"
}

// wrappers has chains of wrappers four deep and two wide under many callers. Their
// blocks meet in one list. Only main's two blocks are asked about.
func wrappers() string {
	const callers = 1000
	return allocator + `struct node { struct node *next, *other; } *all;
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
