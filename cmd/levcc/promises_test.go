package main

import (
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/place"
)

const counterHeader = `typedef struct counter counter;
typedef struct { struct tally *state; void *(*get)(void *, long); void (*put)(void *, void *); void *context; } stream;
counter *counter_new(void);
int counter_open(counter **out);
int counter_add(counter *c, int *out);
int counter_visit(counter *c, int (*visit)(counter *));
int stream_open(stream *s);
int stream_add(stream *s, int *out);
void stream_close(stream *s);
`

const counterLibrary = `#include <stdlib.h>
#include "counter.h"
struct counter { int total, *history; }; struct tally { int sum; };
static counter *start(counter *c) { c->total = 0; c->history = calloc(4, sizeof(int)); return c; }
counter *counter_new(void) { return start(malloc(sizeof(counter))); }
int counter_open(counter **out) { *out = start(malloc(sizeof(counter))); return 0; }
int counter_add(counter *c, int *out) {
	c->total++;
	*out = 100;
	c->history[0] = 7;
	return c->total; // levcc: load goes
}
int counter_visit(counter *c, int (*visit)(counter *)) {
	c->total = 10 + (counter_peek(c) < 0);
	visit(c);
	return c->total; // levcc: load stays
}
__attribute__((noinline)) int counter_peek(counter *c) { return c->total; } int counter_spare(void) { return 1; }
static void *get(void *context, long size) { return malloc(size); }
static void put(void *context, void *block) { free(block); }
int stream_open(stream *s) {
	if (!s->get) { s->get = get; s->put = put; }
	struct tally *t = s->get(s->context, sizeof *t);
	s->state = t;
	t->sum = 5;
	return 0;
}
int stream_add(stream *s, int *out) { s->state->sum++; *out = 0; return s->state->sum; }
void stream_close(stream *s) { s->put(s->context, s->state); s->state = 0; }
`

const counterFlags = "levcc --package-name=lib --prefix-external=X --prefix-typename=T --prefix-field=F -pta-api=counter.h -o lib/a.go a.c"

const counterDeclarations = `func address[F any](f F) uintptr { return *(*uintptr)(unsafe.Pointer(&f)) }
	var out uintptr
	func visit(tls *libc.TLS, c uintptr) int32 { return Xcounter_add(tls, c, out) }
	func goGet(tls *libc.TLS, _ uintptr, size int64) uintptr { return libc.Xmalloc(tls, uint64(size)) }
	func goPut(tls *libc.TLS, _, block uintptr) { libc.Xfree(tls, block) }`

func counterPlace(t *testing.T) *place.Place {
	return place.New(t, map[string]string{"counter.h": counterHeader, "a.c": counterLibrary, "lib/doc.go": "package lib"}).InModule()
}

func TestHandlesStayApartFromGoMemory(t *testing.T) {
	p := counterPlace(t)
	p.Want(1, strings.Fields("levcc check a.c"), "a.c:11: load goes: FAIL")
	p.Do("levcc analyze a.c", "-pta-api=counter.h")
	for _, mode := range []string{"levpa", "andersen", "sfs", "quda", "eagermerge"} {
		p.Do("levcc check -pta-api=counter.h a.c -pta="+mode, "a.c:11: load goes: ok", "a.c:16: load stays: ok")
	}
	p.Do("levcc analyze -pta=steens,sfs -pta-api=counter.h a.c")
	p.Do("levcc analyze -pta-api=counter.h a.c", "counter is sealed", "tally is sealed", "stream.get, stream.put")
	for _, flag := range []string{"-pta-verify", ""} {
		p.Do(counterFlags + " " + flag)
		p.GoTest(counterDeclarations, `
			out = libc.Xcalloc(tls, 1, 8)
			Xcounter_open(tls, out)
			for _, c := range []uintptr{*(*uintptr)(unsafe.Pointer(out)), Xcounter_new(tls)} {
				if a, b := Xcounter_add(tls, c, out), Xcounter_visit(tls, c, address(visit)); a != 1 || b != 11 { t.Error(a, b) }
			}
			for _, hooks := range []Tstream{{}, {Fget: address(goGet), Fput: address(goPut)}} {
				s := libc.Xmalloc(tls, 32)
				*(*Tstream)(unsafe.Pointer(s)) = hooks
				Xstream_open(tls, s)
				if total := Xstream_add(tls, s, out); total != 6 { t.Error(total) }
				Xstream_close(tls, s)
			}`)
	}
	if strings.Contains(p.Read("lib/a.go"), "Xcounter_spare") {
		t.Error("a function outside the API is still there")
	}
}

func TestGoFilesMustKeepToTheAPI(t *testing.T) {
	p := counterPlace(t)
	p.Write("lib/use.go", "package lib\nvar _ = Xcounter_peek")
	p.Want(1, strings.Fields(counterFlags), "lib/use.go:2: Go uses counter_peek, which the headers of -pta-api do not declare")
	p.Do(counterFlags + " -pta-entry=counter_peek")
	p.Write("lib/use.go", "package lib\nvar _ Tcounter")
	p.Want(1, strings.Fields(counterFlags), "lib/use.go:2: Go uses Tcounter, but the headers of -pta-api leave struct counter incomplete")
}

func TestBadPromisesAreRefused(t *testing.T) {
	p := counterPlace(t)
	p.Write("other.h", "int other(void);")
	for flag, message := range map[string]string{
		"-pta-api":                    "needs a header",
		"-pta-api=missing.h":          "-pta-api=missing.h: include file not found",
		"-pta-allocator=calloc":       "calloc is the C library's",
		"-pta-allocator=counter_new":  "the C code never calls counter_new",
		"-pta-api=other.h":            "other.h declares nothing that the program defines",
		"-pta-allocator=a,":           "needs a name",
		"-pta-allocator=stort":        `calls no function, variable or member "stort" of its own; did you mean "start"?`,
		"-pta-allocator=counter_peek": "a.c:14: -pta-allocator: counter_peek neither returns a pointer nor takes a block",
	} {
		p.Want(1, []string{"levcc", "analyze", flag, "a.c"}, message)
	}
	p.Write("main.c", "int main(void) { return 0; }")
	for _, command := range []string{"analyze", "-c"} {
		p.Want(1, []string{"levcc", command, "-pta-api=missing.h", "main.c"}, "-pta-api=missing.h: include file not found")
		p.Do("levcc " + command + " -pta-api=counter.h main.c")
	}
}

func TestVerifyCatchesGoThatBreaksTheAPI(t *testing.T) {
	p := counterPlace(t)
	p.Do(counterFlags + " -pta-verify")
	// Another package, since levcc would refuse some of this beside its output.
	module, _, _ := strings.Cut(strings.TrimPrefix(p.Read("go.mod"), "module "), "\n")
	p.Write("breach/main.go", `package main
		import ("os"; "unsafe"; "modernc.org/libc"; . "`+module+`/lib")
		var only uintptr
		func same(*libc.TLS, uintptr, int64) uintptr { return only }
		func main() {
			tls := libc.NewTLS()
			peek := Xcounter_peek
			c, out := Xcounter_new(tls), libc.Xcalloc(tls, 1, 64)
			switch os.Args[1] {
			case "write": *(*int32)(unsafe.Pointer(c)) = 9
			case "buffer": out = c
			case "forge": c = libc.Xcalloc(tls, 1, 64)
			case "call": Xcounter_peek(tls, c)
			case "callback": Xcounter_visit(tls, c, *(*uintptr)(unsafe.Pointer(&peek)))
			case "hook":
				s, hook := libc.Xcalloc(tls, 1, 32), same
				only = out
				(*Tstream)(unsafe.Pointer(s)).Fget = *(*uintptr)(unsafe.Pointer(&hook))
				Xstream_open(tls, s)
			}
			Xcounter_add(tls, c, out)
		}`)
	p.Do("go build -o breach.exe ./breach")
	p.Do("./breach.exe none")
	for breach, message := range map[string]string{
		"write":    "a.c:7: pta-verify: since the last call, Go has written behind a handle",
		"buffer":   "a.c:9: pta-verify: the analysis did not predict malloc@a.c:5",
		"forge":    "a.c:8: pta-verify: the address is in none of the predicted objects",
		"call":     "a.c:18: pta-verify: Go has called this function",
		"callback": "a.c:18: pta-verify: Go has called this function",
		"hook":     "a.c:9: pta-verify: another pointer than its allocator's leads to get@a.c:23",
	} {
		p.Want(70, []string{"./breach.exe", breach}, message)
	}
}

// Each library lets a handle take a way that has no pool, so that p may point into it.
func TestHandlesThatTakeOtherWaysEscape(t *testing.T) {
	const header = "typedef struct box box; box *make(void); int set(box *b, int *p); union any { box *b; int *p; };\n"
	const source = `#include <stdlib.h>
		#include <stdarg.h>
		#include "a.h"
		struct box { int n, more[8]; };
		struct head { int n; };
		box *make(void) { return malloc(sizeof(box)); }
		int set(box *b, int *p) {
			b->n = 1;
			*p = 2;
			return b->n; // levcc: load stays
		}
		`
	for _, way := range []string{
		"void *way(box *b) { return b; }",
		"int way(void *b) { return ((box *)b)->n; }",
		"int way(box *b, void *c) { return ((struct head *)b)->n + ((struct head *)c)->n; }",
		"int *way(box *b) { return &b->n; }",
		"long way(box *b) { return (long)b; }",
		"void way(box **out) { *(void **)out = calloc(1, 8); }",
		"void way(box **out, box *b) { __builtin_memcpy(out, &b, sizeof b); }",
		"void way(union any *u, box *b) { u->b = b; }",
		"void way(box *b, void (*f)(void *)) { f(b); }",
		"int way(void *c) { return ((struct head *)c)->n; }",
		"void way(long id, long size) { __builtin_memset((box *)id, 0, size); }",
		"void way(void *b) { __builtin_memset(b, 0, sizeof(box)); }",
		"void way(void *b, box *from) { *(box *)b = *from; }",
		"void way(long size, ...) { va_list list; va_start(list, size); __builtin_memset(va_arg(list, box *), 0, size); va_end(list); }",
	} {
		prototype, _, _ := strings.Cut(way, "{")
		t.Run(prototype, func(t *testing.T) {
			p := place.New(t, map[string]string{"a.h": header + prototype + ";", "a.c": source + way})
			p.Do("levcc check -pta-api=a.h a.c", "load stays: ok")
		})
	}
}

func TestHandlesThatStartWithOthersShareTheirPool(t *testing.T) {
	p := place.New(t, map[string]string{
		"a.h": `struct widget *widget(void); struct button *button(void); struct label *label(void); struct timer *timer(void);
			int show(struct widget *w, struct button *b, struct label *l, struct timer *t);`,
		"a.c": `#include <stdlib.h>
			#include "a.h"
			struct widget { int shown; };
			struct button { struct widget base; int pressed; };
			struct label { int shown, width; };
			struct timer { int ticks; };
			struct widget *widget(void) { return malloc(sizeof(struct widget)); }
			struct button *button(void) { return malloc(sizeof(struct button)); }
			struct label *label(void) { return malloc(sizeof(struct label)); }
			struct timer *timer(void) { return malloc(sizeof(struct timer)); }
			int show(struct widget *w, struct button *b, struct label *l, struct timer *t) {
				b->base.shown = 1;
				w->shown = 2;
				int sum = b->base.shown; // levcc: load stays
				l->shown = 3;
				t->ticks = 4;
				w->shown = 5;
				sum += l->shown; // levcc: load stays
				return sum + t->ticks; // levcc: load goes
			}`,
	})
	p.Do("levcc check -pta-api=a.h a.c", "a.c:14: load stays: ok", "a.c:18: load stays: ok", "a.c:19: load goes: ok")
}

// The handle stands for two structs, as zlib's does.
func TestVerifyCatchesMisusedState(t *testing.T) {
	p := place.New(t, map[string]string{
		"lib/doc.go": "package lib",
		"counter.h":  "typedef struct { struct state *state; } stream; void reader(stream *s); void writer(stream *s); long get(stream *s);",
		"a.c": `#include <stdlib.h>
			#include "counter.h"
			struct reading { int mode; long position; char buffer[20000]; int last; };
			struct writing { int mode; int level, strategy, pending; };
			void reader(stream *s) { struct reading *r = calloc(1, sizeof *r); r->position = 1; s->state = (struct state *)r; }
			void writer(stream *s) { struct writing *w = calloc(1, sizeof *w); w->pending = 2; s->state = (struct state *)w; }
			long get(stream *s) {
				return ((struct reading *)s->state)->position;
			}`,
	}).InModule()
	p.Do(counterFlags + " -pta-verify")
	module, _, _ := strings.Cut(strings.TrimPrefix(p.Read("go.mod"), "module "), "\n")
	p.Write("breach/main.go", `package main
		import ("os"; "unsafe"; "modernc.org/libc"; . "`+module+`/lib")
		func main() {
			tls := libc.NewTLS()
			s := libc.Xcalloc(tls, 1, 8)
			Xreader(tls, s)
			switch os.Args[1] {
			case "variant": Xwriter(tls, s)
			case "end": *(*int32)(unsafe.Pointer(*(*uintptr)(unsafe.Pointer(s)) + 20016)) = 1
			}
			Xget(tls, s)
		}`)
	p.Do("go build -o breach.exe ./breach")
	p.Do("./breach.exe none")
	p.Want(70, []string{"./breach.exe", "variant"}, "a.c:8: pta-verify: the analysis did not predict calloc@a.c:6")
	p.Want(70, []string{"./breach.exe", "end"}, "a.c:7: pta-verify: since the last call, Go has written behind a handle")
}

const poolProgram = `#include <stdio.h>
static union cell { union cell *next; int numbers[8]; } cells[16], *spare;
static int used, broken;
void *pool_alloc(long size) {
	union cell *c = spare;
	if (c) spare = c->next; else c = &cells[broken ? 0 : used++];
	c->numbers[1] = 40;
	return c;
}
void pool_free(void *block) { union cell *c = block; c->next = spare; spare = c; }
struct { void *(*take)(long); void (*give)(void *); } hooks = {pool_alloc, pool_free};
int main(int argc, char **argv) {
	broken = argc > 1;
	int *a = pool_alloc(32), *b = hooks.take(32);
	a[0] = 1;
	b[0] = 2;
	int sum = a[0]; // levcc: load goes
	sum += b[1];
	hooks.give(a);
	int *c = pool_alloc(32);
	c[0] = 1;
	printf("sum %d\n", sum + b[0] + c[0] + c[1] + (a == c));
}`

func TestNamedAllocatorsKeepBlocksApart(t *testing.T) {
	p := place.New(t, map[string]string{"a.c": poolProgram})
	p.Want(1, strings.Fields("levcc check a.c"), "load goes: FAIL")
	p.Do("levcc analyze a.c", "-pta-allocator=pool_alloc")
	p.Do("levcc check -pta-allocator=pool_alloc,pool_free a.c", "load goes: ok")
	p.Do("levcc run -pta-allocator=pool_alloc,pool_free a.c", "sum 85")
	p.Do("levcc build -pta-allocator=pool_alloc,pool_free -pta-verify -o a.exe a.c")
	p.Do("./a.exe", "sum 85")
	p.Want(70, []string{"./a.exe", "broken"}, "a.c:15: pta-verify: another pointer than its allocator's leads to take@a.c:14")
}
