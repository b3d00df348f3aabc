package randprog

import "fmt"

// A fork runs one task in two threads at once. The task reads memory that nobody
// writes meanwhile, writes its own part of the results, and updates common sums in
// ways that commute.

const parallelDeclarations = `typedef struct { unsigned id, steps, *input; } Job;
typedef struct { unsigned char bytes[2]; unsigned short halves[2]; unsigned words[2]; } Parts;
extern Parts parts;
extern Sync sum_lock;
extern unsigned forks, locked_sum, owned0, owned1;
void *task(void *);
`

func (g *generator) addParallelTask() {
	g.declare(parallelDeclarations)
	g.define("Parts parts;\nSync sum_lock;\nunsigned forks = 6, locked_sum, owned0, owned1;\n")
	g.sum = g.newSharedWord("atomic_sum")
	b := &body{generator: g}
	b.line("void *task(void *argument) {")
	b.line("const Job *job = argument; const unsigned id = job->id, steps = job->steps; unsigned v = id + 1;")
	for range 1 + g.IntN(3) {
		b.line("for (unsigned k = 0; k < %s; k++) {", g.one("steps", "steps", "4", "200"))
		for range 1 + g.IntN(3) {
			b.line("%s", g.taskStatement())
		}
		b.line("}")
	}
	b.line("parts.words[id] += v;\nreturn 0;\n}")
	g.define(b.text.String())
}

func (g *generator) taskStatement() string {
	value, owner := g.one("v", "k", "job->input[k & 3]", "(v ^ g0)", "ga[id]"), g.IntN(2)
	add := g.one(g.sum.lvalue+" += "+value+";", g.sum.lvalue+" -= "+value+";", g.sum.lvalue+"++;", "--"+g.sum.lvalue+";")
	if g.sum.builtins {
		add = fmt.Sprintf("__atomic_fetch_%s(&%s, %s, 5);", g.one("add", "sub"), g.sum.lvalue, value)
	}
	return g.one(
		add, add, "v = v * 5 + "+value+";",
		"pthread_mutex_lock(&sum_lock); locked_sum += "+value+"; pthread_mutex_unlock(&sum_lock);",
		"if (v & 1) { pthread_mutex_lock(&sum_lock); locked_sum -= "+value+"; pthread_mutex_unlock(&sum_lock); }",
		fmt.Sprintf("parts.%s[id] += %s;", g.one("bytes", "halves", "words"), value),
		// Taken out of its guard, such an access races with the owner's.
		fmt.Sprintf("if (id == %d) owned%[1]d += %s;", owner, value),
		fmt.Sprintf("if (id == %d) v += owned%[1]d;", owner),
	)
}

func (b *body) forkAndJoin() {
	b.line("if (forks) { forks--; void *helper;")
	b.line("Job first = {0, %s & 63, %s}, second = {1, %d, %s};", b.number(0), b.cells(), b.IntN(300), b.cells())
	b.line("%s = %s;", b.one("locked_sum", "owned0", "owned1", "parts.words[1]"), b.number(0))
	b.line("if (pthread_create(&helper, 0, task, &second)) abort();")
	b.line("task(&first); pthread_join(helper, 0);")
	b.line("MIX(%s); MIX(locked_sum + owned0 * 3 + owned1 * 5);", b.sum.load())
	b.line("MIX(parts.bytes[0] + parts.bytes[1] * 3u + parts.halves[0] + parts.halves[1] * 5u + parts.words[0] + parts.words[1] * 7); }")
}
