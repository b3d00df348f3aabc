package gogen_test

// These programs pass the limits that keep the back end linear, behind which it works otherwise.

import (
	"strconv"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/dev/differ"
)

// repeated returns n lines. In each, "@" stands for its number and "#" for the next one's.
func repeated(n int, line string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(strings.NewReplacer("@", strconv.Itoa(i), "#", strconv.Itoa((i+1)%n)).Replace(line) + "\n")
	}
	return text.String()
}

// programOf prints what the statements leave in sum, for several c.
func programOf(statements string) string {
	return `int printf(const char *, ...);
unsigned data[4000];
__attribute__((noinline)) unsigned mix(unsigned x) { return data[3999] += x * 7 + 1; }
__attribute__((noinline)) unsigned work(unsigned *r, unsigned c) { unsigned sum = 0;
` + statements + `return sum; }
int main(void) {
	for (int i = 0; i < 4000; i++) data[i] = i * 2654435761u >> 30;
	for (unsigned c = 0; c < 700; c += 23) printf("%u\n", work(data, c));
}
`
}

func largeShapes() map[string]func(n int) string {
	return map[string]func(int) string{
		"else-if": func(n int) string {
			return repeated(n, "if (c == @ + r[@]) sum = mix(@); else") + "sum = 1;\nsum += mix(c);"
		},
		"nesting": func(n int) string {
			return "for (int i = 0; i < 3; i++) {" +
				repeated(n/4, "for (unsigned j = r[@] & 1; j < 2 && c > @; j += 2) { unsigned x@ = mix(j); switch (x@ % 331) { case 0: continue; case 1: goto out; }") +
				repeated(n/4, "sum += mix(sum); }") + "out: sum++; }"
		},
		"live": func(n int) string {
			return repeated(n, "unsigned x@ = r[@];") + "for (int i = 0; i < 3; i++) {" + repeated(n, "if (r[@] & c) x@ += mix(x#);") + "}" +
				repeated(n, "sum = sum * 3 + x@;")
		},
		"rotation": func(n int) string {
			return repeated(n, "unsigned x@ = r[@];") + "for (; c % 5; c++) {" + repeated(n, "unsigned y@ = x#;") + repeated(n, "x@ = y@;") + "}" +
				repeated(n, "sum = sum * 3 + x@;")
		},
		"steps": func(n int) string {
			return "unsigned char text[64] = {0}, *p = text + 8;" + repeated(n/2, "p += r[@]; *p += c; p -= r[@]; sum += *p + *r++; r -= @ & 1;") + repeated(n/2, "sum += *r++;")
		},
	}
}

func TestLargeFunctionsAreLinearInSize(t *testing.T) {
	for name, shape := range largeShapes() {
		t.Run(name, func(t *testing.T) {
			write := func(n int) string {
				return compiled(t, "-pta=basic", "-pta-bisect=0", "-pta-off=loads,stores", ctest.Write(t, "a.c", programOf(shape(n))))
			}
			small, large := write(500), write(1500)
			if len(large) > 5*len(small) {
				t.Errorf("three times the C takes the Go from %d bytes to %d", len(small), len(large))
			}
			wantFitForReview(t, large)
		})
	}
}

func TestResultsAreGccs(t *testing.T) {
	t.Parallel()
	programs := []differ.Program{
		{Name: "forms", Args: []string{"testdata/forms.c"}},
		{Name: "unoptimized forms", Args: []string{"testdata/forms.c"}, Flags: []string{"-pta-bisect=0"}},
	}
	for name, shape := range largeShapes() {
		file := ctest.Write(t, name+".c", programOf(shape(250)))
		programs = append(programs, differ.Program{Name: name, Args: []string{file}, Flags: []string{"-pta-bisect=0", "-pta-off=loads,stores"}})
	}
	differ.Test(t, programs, "basic")
}
