package randprog

import (
	"fmt"
	"strings"
)

// The long-lived threads of a program take turns: only the one that holds the turn
// runs, and any statement may pass it on. So they can run any random code, free of
// races and in a fixed order. For threads that do run at once, see parallel.go.

// Locks and atomics are globals, since Go's race detector ignores those elsewhere.
const threadDeclarations = `typedef union { long align; char bytes[64]; } Sync;
int pthread_create(void **, const void *, void *(*)(void *), void *), pthread_join(void *, void **), sched_yield(void);
int pthread_mutex_lock(Sync *), pthread_mutex_unlock(Sync *), pthread_cond_wait(Sync *, Sync *), pthread_cond_broadcast(Sync *);
typedef _Atomic unsigned Shared;
typedef struct { Node *m, *n; unsigned *p, *q; } Start;
extern Sync turn_lock, turn_changed;
extern unsigned running, handovers, from_main, from_worker, *lent;
unsigned successor(unsigned);
void give_turn(unsigned), await_turn(unsigned);
`

// sharedWord is a word that threads use without a lock.
type sharedWord struct {
	// declaration lacks "extern" and the semicolon. More follows it where it is defined.
	declaration, more string
	lvalue            string
	// builtins says that the type is plain, and only the __atomic functions touch it.
	builtins bool
}

// newSharedWord reaches an atomic in one of the ways that could lose its type.
// It adds what the word needs to the header.
func (g *generator) newSharedWord(name string) sharedWord {
	w := []sharedWord{
		{declaration: "_Atomic unsigned @", lvalue: "@"},
		{declaration: "_Atomic(unsigned) @", lvalue: "@"},
		{declaration: "Shared @", lvalue: "@"},
		{declaration: "Shared @[3]", lvalue: "@[1]"},
		{declaration: "_Atomic unsigned @[3]", lvalue: "@[2]"},
		{declaration: "struct @_box @", lvalue: "@.named"},
		{declaration: "struct @_box @", lvalue: "(&@)->direct"},
		{declaration: "Shared @, *@_at", more: " = &@", lvalue: "(*@_at)"},
		{declaration: "_Atomic unsigned @, *@_at", more: " = &@", lvalue: "@_at[0]"},
		{declaration: "unsigned @", lvalue: "@", builtins: true},
	}[g.IntN(10)]
	if strings.Contains(w.declaration, "_box") {
		g.declare("struct " + name + "_box { unsigned plain; Shared named; _Atomic unsigned direct; };\n")
	}
	named := strings.NewReplacer("@", name).Replace
	g.declare(named("extern " + w.declaration + ";\n"))
	g.define(named(w.declaration + w.more + ";\n"))
	w.lvalue = named(w.lvalue)
	return w
}

func (w sharedWord) load() string {
	if w.builtins {
		return "__atomic_load_n(&" + w.lvalue + ", 5)"
	}
	return w.lvalue
}

func (w sharedWord) store(value string) string {
	if w.builtins {
		return "__atomic_store_n(&" + w.lvalue + ", " + value + ", 5);"
	}
	return w.lvalue + " = " + value + ";"
}

// turns is how a program's threads pass the turn.
type turns struct {
	// workers is the number of threads besides main, which is thread 0.
	workers int
	// holder is an expression for the thread that has the turn. Give passes it to
	// the thread "next", and await returns once the thread "me" has it.
	holder, give, await string
}

func (g *generator) addThreads() {
	g.declare(threadDeclarations)
	t, handovers := &turns{workers: 1 + g.IntN(2)}, 60
	if g.chance(55) {
		g.declare("extern unsigned turn;\n")
		g.define("unsigned turn;\n")
		t.holder = "turn"
		t.give = "pthread_mutex_lock(&turn_lock); turn = next; pthread_cond_broadcast(&turn_changed); pthread_mutex_unlock(&turn_lock);"
		t.await = "pthread_mutex_lock(&turn_lock); while (turn != me) pthread_cond_wait(&turn_changed, &turn_lock); pthread_mutex_unlock(&turn_lock);"
	} else {
		turn, pause := g.newSharedWord("turn"), "sched_yield();"
		handovers = 20
		if g.chance(50) {
			// On a busy machine each of these costs a time slice.
			t.workers = 1
			handovers = 8
			pause = "{}"
		}
		t.holder = turn.load()
		t.give = turn.store("next")
		t.await = "while (" + turn.load() + " != me) " + pause
	}
	g.turns = t
	g.define(fmt.Sprintf(`Sync turn_lock, turn_changed;
unsigned running = 1, handovers = %d, from_main, from_worker, *lent = gb;
unsigned successor(unsigned me) { do me = (me + 1) %% %d; while (!(running >> me & 1)); return me; }
void give_turn(unsigned next) { %s }
void await_turn(unsigned me) { %s }
`, handovers, t.workers+1, t.give, t.await))
	g.addParallelTask()
	for id := 1; id <= t.workers; id++ {
		g.declare(fmt.Sprintf("void *worker%d(void *);\n", id))
	}
}

func (b *body) giveTurn() string  { return b.one(b.turns.give, "give_turn(next);") }
func (b *body) awaitTurn() string { return b.one(b.turns.await, "await_turn(me);") }

// passTurn lets each other thread run for a while.
func (b *body) passTurn() {
	b.line("{ const unsigned me = %s, next = successor(me);", b.turns.holder)
	if b.jumps {
		b.line("jmp_buf *const my_target = target;")
	}
	b.line("%s\n%s", b.giveTurn(), b.awaitTurn())
	if b.jumps {
		b.line("target = my_target;")
	}
	b.line("}")
}

func (b *body) handOver() {
	if b.thread != anyThread && b.loops == 0 && b.chance(60) {
		b.passTurn()
		return
	}
	b.line("if (handovers) { handovers--;")
	b.passTurn()
	b.line("}")
}

func (b *body) threadStatement() {
	switch n := b.IntN(10); {
	case n < 2:
		b.forkAndJoin()
	case n < 4:
		b.handOver()
	case n < 6 || b.thread == anyThread:
		b.around(b.lvalue(), b.handOver)
	default:
		b.message()
	}
}

// message uses variables that only main, or only the workers, write.
func (b *body) message() {
	mine, theirs := "from_main", "from_worker"
	if b.thread == workerThread {
		mine, theirs = theirs, b.one(mine, mine, "*lent")
	} else if b.chance(30) {
		b.line("lent = %s;", b.lasting())
	}
	b.line("%s = %s + %d; y += %s;", mine, b.number(1), b.IntN(99), theirs)
	b.handOver()
	b.line("%s = y + %d; MIX(%s);", mine, b.IntN(99), theirs)
}

func (g *generator) worker(id int) string {
	b := &body{generator: g, index: g.funcs, thread: workerThread}
	b.line("void *worker%d(void *argument) {", id)
	b.line("{ const unsigned me = %d; %s }", id, b.awaitTurn())
	b.line("Start *start = argument; Node *m = start->m, *n = start->n;")
	b.line("unsigned *p = start->p, *q = start->q, *last = gq, **out = &last;")
	if g.jumps {
		b.line("target = 0;")
	}
	b.locals()
	b.rounds(1 + g.IntN(3))
	b.line("running &= ~%du;", 1<<id)
	b.line("{ const unsigned next = successor(%d); %s }", id, b.giveTurn())
	b.line("return h;\n}")
	return b.text.String()
}

// startWorkers may lend them main's locals, which outlive them.
func (b *body) startWorkers() {
	for id := 1; id <= b.turns.workers; id++ {
		b.line("Start start%d = {%s, %s, %s, %s}; void *thread%[1]d;", id, b.node(), b.node(), b.cells(), b.cells())
		b.line("running |= %d; if (pthread_create(&thread%d, 0, worker%[2]d, &start%[2]d)) abort();", 1<<id, id)
	}
}

func (b *body) joinWorkers() {
	b.line("while (running != 1) {")
	b.line("from_main += 3; MIX(from_worker);")
	b.passTurn()
	b.line("}")
	for _, i := range b.Perm(b.turns.workers) {
		b.line("{ void *result; pthread_join(thread%d, &result); h = result; }", i+1)
	}
	b.line("MIX(from_worker);")
}
