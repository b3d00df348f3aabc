package main

import (
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/place"
)

func TestLayoutOfBitFields(t *testing.T) {
	p := place.New(t, map[string]string{
		"cell.h":  "struct cell { char kind; int level : 4; char mark; };",
		"main.c":  "#include \"cell.h\"\nint level(struct cell *);\nint main(void) { return level((struct cell *)\"\\1\\3\\0\\0\\5\\0\\0\") + 10 * sizeof(struct cell); }",
		"level.c": "#include \"cell.h\"\nint level(struct cell *c) { return c->level; }",
	})
	p.Want(85, strings.Fields("levcc run main.c level.c"), "main.c:3:", "warning", "-pta-layout=gcc")
	p.Do("levcc -c -pta-layout=gcc main.c")
	p.Do("levcc -c level.c")
	p.Want(1, strings.Fields("levcc run main.o level.o"), "cell.h:1:", "struct cell has one layout in level.c and another in main.c")
	if out := p.Want(43, strings.Fields("levcc run -pta-layout=gcc main.o level.o")); out != "" {
		t.Error(out)
	}
}

func TestObjectsKeepTheirPragmas(t *testing.T) {
	const record = "struct wire { char tag; int length; };\n"
	p := place.New(t, map[string]string{
		"packed.c": "#pragma pack(push, 1)\n" + record + "_Pragma(\"pack(pop)\") struct plain { char tag; int length; };\n" +
			"int main(void) { return sizeof(struct wire) * 10 + sizeof(struct plain); }",
		"loose.c": record + "struct wire spare;",
	})
	p.Do("levcc -c packed.c loose.c")
	p.Want(58, strings.Fields("levcc run packed.o"))
	p.Want(1, strings.Fields("levcc run packed.o loose.o"), "struct wire has one layout")
}

func TestDataThatGoSees(t *testing.T) {
	p := place.New(t, map[string]string{"a.c": `
		struct __attribute__((packed)) wire { char tag; int length; } wire = {1, 0x02020202};
		struct row { const char *name; int *cell; } rows[2] = {[1] = {"one", &wire.length}};
		_Alignas(16) int near[4] = {5};
		_Alignas(64) int far[2] = {6}, unseen[2] = {7};
		double _Complex turn(double _Complex z) { return z * 1i; }
		int misaligned(void) { return (long)near % 16 + (long)far % 64 + unseen[1]; }`}).InModule()
	p.Write("lib/doc.go", "package lib")
	out := p.Want(0, strings.Fields("levcc --package-name=lib --prefix-external=X --prefix-field=F -o lib/a.go a.c"), "a.c:5:", "pointer to it")
	if strings.Count(out, "warning") != 1 {
		t.Error(out)
	}
	// Package-level initializers run before any init function.
	p.GoTest("var name, near, unseen = libc.GoString(Xrows[1].Fname), [4]int32(Xnear), [2]int32(Xunseen)", `
		if name != "one" || near[0]+Xfar[0]+unseen[0] != 18 || Xmisaligned(tls) != 0 || Xturn(tls, 2) != 2i { t.Fatal(name, near, Xfar) }
		if unsafe.Sizeof(Xwire) != 5 || Xwire.Ftag != 1 || Xwire.Flength != [4]uint8{2, 2, 2, 2} { t.Fatal(Xwire) }`)
}

func TestOnlyFlagsHandABodyToCcgo(t *testing.T) {
	p := place.New(t, map[string]string{"a.c": "int main(void) {\n\t__asm__(\"rdtsc\");\n\treturn 0;\n}"}).WithoutShortcuts()
	p.Want(1, strings.Fields("levcc -o a.go a.c"), "a.c:2:", "inline assembly")
	p.Do("levcc -ignore-asm-errors -pta-stats -o a.go a.c", "uses inline assembly")
}

func TestKeptFunctionAndPackedStruct(t *testing.T) {
	p := place.New(t, map[string]string{
		"wire.h": "struct __attribute__((packed)) wire { char tag; int length, bits : 20; };\n",
		"a.c":    "#include \"wire.h\"\nint length(struct wire w) { return w.length; }",
		"b.c":    "int before;\n#include \"wire.h\"\nint length(struct wire);\nint pass(struct wire w) { return length(w); }\nint main(void) { return pass((struct wire){1, 7}); }",
	})
	p.Want(7, strings.Fields("levcc run -pta-keep=pass a.c b.c"))
	p.Want(1, strings.Fields("levcc run -pta-keep=length a.c b.c"), "a.c:2:", "cannot lay out 'struct wire'")
}
