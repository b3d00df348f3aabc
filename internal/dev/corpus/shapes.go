package corpus

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Shape is a family of programs that grow in one dimension.
type Shape struct {
	Name string
	// Source returns the program of size n.
	Source func(n int) string
}

// Shapes returns the programs of the growth benchmark. Those up to "gotos" grow one function.
func Shapes() []Shape {
	return []Shape{
		{"branches", branches}, {"else-if", elseIf}, {"switch", interpreter}, {"locals", scopedLocals},
		{"straight", straightLine}, {"nesting", nestedBranches}, {"loops", manyLoops}, {"pointer-loops", pointerLoops},
		{"loop-body", longLoopBody}, {"gotos", stateMachine}, {"ladder", cleanupLadder}, {"loop-nest", loopNest}, {"cursor", cursor},
		{"globals", globalSetters}, {"handlers", handlerTable}, {"constructors", constructors}, {"call-chain", callChain},
		{"modules", modules}, {"initializer", hugeInitializer},
	}
}

// EmptyProgram costs what every shape costs to start with.
const EmptyProgram = prelude + "int main(void) { return 0; }\n"

const prelude = `int printf(const char *, ...), puts(const char *), strcmp(const char *, const char *);
void *malloc(unsigned long), *calloc(unsigned long, unsigned long), abort(void);
void *allocate(unsigned long n) { void *p = calloc(1, n); if (!p) abort(); return p; }
`

// repeated returns n lines. In line i, "@" stands for i, and "@%k", "@/k" and "@+k" for their values.
func repeated(n int, line string) string {
	index := regexp.MustCompile(`@([%/+]\d+)?`)
	var text strings.Builder
	for i := range n {
		text.WriteString(index.ReplaceAllStringFunc(line, func(term string) string { return strconv.Itoa(evaluate(term, i)) }))
		text.WriteByte('\n')
	}
	return text.String()
}

func evaluate(term string, i int) int {
	if term == "@" {
		return i
	}
	operand, _ := strconv.Atoi(term[2:])
	switch term[1] {
	case '%':
		return i % operand
	case '/':
		return i / operand
	}
	return i + operand
}

const record = "struct record { int slot[16], step, rest; } record; int out[64];\n"

// overRecord makes a function of the body, whose pointers may alias for all that it knows.
func overRecord(body string) string {
	return prelude + record + "int work(struct record *r, int *to, int c) { int sum = 0;\n" + body +
		"return sum; }\nint main(int c, char **v) { return work(&record, out, c); }\n"
}

func branches(n int) string {
	return overRecord(repeated(n, "if (r->slot[@%16] > @) { sum += r->step; to[@%50] = sum; } else r->rest += c ^ @;"))
}

func straightLine(n int) string {
	return overRecord(repeated(n, "sum += r->slot[@%16] ^ r->step; to[@%61] = sum; r->slot[@%13] = to[@%7] + c;"))
}

func nestedBranches(n int) string {
	// levcc refuses brackets that nest deeper than 1,000.
	depth := n / 4
	return overRecord(repeated(depth, "if (r->slot[@%16] > sum + @) { sum += r->step; to[@%50] = sum;") + repeated(depth, "r->rest += sum; }"))
}

func manyLoops(n int) string {
	return overRecord(repeated(n, "for (int i = 0; i < c; i++) { to[i] += r->step + @; sum += r->slot[@%16]; }"))
}

func longLoopBody(n int) string {
	return overRecord("for (int i = 0; i < c; i++) {\n" + repeated(n, "if (to[i] > @) r->rest += r->slot[@%16]; sum += r->step;") + "}\n")
}

// stateMachine jumps forwards and backwards, so its loops overlap.
func stateMachine(n int) string {
	return overRecord(repeated(n, "state@: sum += r->step; to[@%50] = sum; if (r->slot[@%16] > sum) goto state@/2; if (c == @) goto state@+2;") +
		"state" + strconv.Itoa(n) + ": state" + strconv.Itoa(n+1) + ":\n")
}

func elseIf(n int) string {
	return prelude + "int seen[99];\nint lookup(const char *key) {\n" + repeated(n, `if (!strcmp(key, "key@")) seen[@%99] = @; else`) +
		"; return seen[1]; }\nint main(int c, char **v) { return lookup(v[0]); }\n"
}

func interpreter(n int) string {
	return prelude + "int run(unsigned short *code, long *stack) { long top = 0; for (;;) switch (*code++) {\n" +
		repeated(n, "case @: top += stack[@%7] * @; stack[@%5] = top; break;") +
		"default: return top; } }\nint main(int c, char **v) { unsigned short code[] = {c, 65535}; long stack[8] = {0}; return run(code, stack); }\n"
}

func scopedLocals(n int) string {
	return prelude + "int show(int *p) { return printf(\"%d\", *p); }\nint main(int c, char **v) { int sum = 0;\n" +
		repeated(n, "{ int n@ = c + @; char text[16]; text[c] = 0; if (show(&n@) < 0) goto done; sum += puts(text); }") + "done: return sum; }\n"
}

func globalSetters(n int) string {
	return prelude + repeated(n, "int value@, *at@ = &value@; void set@(int x) { *at@ = x; value@/2++; }") +
		"int main(int c, char **v) {\n" + repeated(n, "set@(c);") + "return value1; }\n"
}

// handlerTable has n functions, each of which may call any other.
func handlerTable(n int) string {
	return prelude + "struct event { int code; struct event *next; }; typedef int Handler(struct event *); extern Handler *table[];\n" +
		repeated(n, "int on@(struct event *e) { e->code += @; return e->next ? table[e->code % "+strconv.Itoa(n)+"](e->next) : 0; }") +
		"Handler *table[] = {\n" + repeated(n, "on@,") + "};\nint main(int c, char **v) { struct event e = {c, 0}; return table[c](&e); }\n"
}

const listNode = "struct node { struct node *next; int value; };\n"

// constructors has n callers of one allocation wrapper, whose blocks form one list.
func constructors(n int) string {
	return prelude + listNode + "void *checked(unsigned long n) { void *p = malloc(n); if (!p) puts(\"full\"); return p; }\n" +
		repeated(n, "struct node *push@(struct node *rest) { struct node *p = checked(sizeof *p); p->next = rest; p->value = @; return p; }") +
		"int main(int c, char **v) { struct node *list = 0; int sum = 0;\n" + repeated(n, "list = push@(list);") +
		"for (; list; list = list->next) sum += list->value;\nreturn sum; }\n"
}

// callChain is n calls deep, and links a local of each frame to the one before.
func callChain(n int) string {
	return prelude + listNode + "int level0(struct node *p) { return p->value; }\n" +
		repeated(n, `int level@+1(struct node *p) { struct node own = {p, @}; if (p->value == -7) puts("odd"); return level@(&own) + p->value; }`) +
		"int main(int c, char **v) { struct node first = {0, 1}; return level" + strconv.Itoa(n) + "(&first); }\n"
}

// modules has n list types, each with its functions, that call each other.
func modules(n int) string {
	return prelude + repeated(n, `struct s@ { struct s@ *next; int *cell, n; } *head@;
void push@(struct s@ **list) { struct s@ *s = allocate(sizeof *s); s->cell = allocate(4); s->next = *list; *list = s; }
int sum@(struct s@ *s) { int t = 0; for (; s; s = s->next) { *s->cell += s->n; t += s->n; } return t; }
int (*hook@)(struct s@ *) = sum@;
int run@(void) { struct s@ *own = 0; push@(&own); push@(&head@); return hook@(own) + sum@/2(head@/2); }`) +
		"int main(void) { int t = 0;\n" + repeated(n, "t += run@();") + "return t; }\n"
}

func pointerLoops(n int) string {
	return prelude + repeated(n, "int v@, *p@ = &v@;") + "int main(int c, char **v) { int t = 0, *p = &t;\n" +
		repeated(n, "p = p@; if (c & @) { p = &v@/2; p@ = &t; } for (int i = 0; i < c; i++) *p += v@;") + "return t; }\n"
}

func hugeInitializer(n int) string {
	return prelude + repeated(n, "int v@;") + "struct { const char *name; int *at, n; } table[] = {\n" + repeated(n, `{"v@", &v@, @},`) +
		"};\nint main(int c, char **v) { *table[c].at = 1; return table[c].name[0] + v0; }\n"
}

// cleanupLadder acquires n blocks, and on a failure releases those so far by falling through labels.
func cleanupLadder(n int) string {
	rungs := slices.Collect(strings.Lines(repeated(n, "free(block@); failed@:;")))
	slices.Reverse(rungs)
	return prelude + "void free(void *); int main(int c, char **v) {\n" +
		repeated(n, "char *block@ = malloc(c); if (!block@) goto failed@; *block@ = 1;") + "c = 0;\n" + strings.Join(rungs, "") + "return c; }\n"
}

func loopNest(n int) string {
	return prelude + "int total; int main(int c, char **v) {\n" + repeated(n, "for (int i@ = 0; i@ < c; i@++)") + "total++;\nreturn total; }\n"
}

// cursor writes through one pointer, which it moves by constants and by variables.
func cursor(n int) string {
	return prelude + "int used; void put(char *p, int *sizes) {\n" + repeated(n, "*p++ = used + @; *p = sizes[@%5]; p += sizes[@%9];") +
		"}\nint main(int c, char **v) { put(v[0], (int *)v[1]); return used++; }\n"
}
