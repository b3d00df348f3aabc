package ccline

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/host/ccgoargs"
)

// project is a directory with headers and response files.
func project(t *testing.T) string {
	dir := t.TempDir()
	ctest.Must(0, os.CopyFS(dir, fstest.MapFS{
		"a.c":          {Data: []byte("#if __has_include(<found.h>)\nfound\n#endif\nvalue = VALUE, F(2), __OPTIMIZE__\n")},
		"inc/found.h":  {},
		"inc/value.h":  {Data: []byte("#define VALUE 7\nshown\n")},
		"inc/macros.h": {Data: []byte("#undef F\n#define F(x) (x * VALUE)\n#include \"value.h\"\nnot C at all\n")},
		"flags.rsp":    {Data: []byte("-DVALUE='two words'\r\n@inner.rsp\r\n")},
		"inner.rsp":    {Data: []byte(`"-DF(x)=\"x\" x" -I inc`)},
		"loop.rsp":     {Data: []byte("@loop.rsp")},
		"wide.rsp":     {Data: []byte("\xff\xfe-\x00D\x00A\x00")},
	}))
	return dir
}

func withoutSpace(text string) string { return strings.Join(strings.Fields(text), "") }

func TestPreprocessesAsGccDoes(t *testing.T) {
	dir := project(t)
	for flags := range strings.SplitSeq(`-MD -MP -DVALUE
		-DVALUE=2 -MMD -MP
		-MD -DVALUE -MF deps -MT x -MQ y -gz -DF(x)=x
		-O -DVALUE
		@flags.rsp
		-Wp,-DVALUE=1,-MD,deps,-Iinc -DVALUE=2
		-Xpreprocessor -D -Xpreprocessor VALUE -UVALUE
		-UVALUE -D VALUE=3 -DF(x)=x -U F
		-DVALUE=1 -DVALUE=2 -O2 -U__OPTIMIZE__ -D__OPTIMIZE__=5
		-include value.h -Iinc
		-DF=1 -iquote inc -imacros macros.h
		--define-macro VALUE=4 --include-directory=inc --param max-unroll-times=2
		-iprefix ./ -iwithprefixbefore inc --include value.h -Xlinker -DF`, "\n") {
		args := append(strings.Fields(flags), "a.c")
		reference := exec.Command("cc", append(args, "-w", "-E", "-P")...)
		reference.Dir = dir
		want := string(ctest.Must(reference.Output()))

		line := ctest.Must(Reader{Dir: dir, Compiler: "cc"}.Read(args))
		command := &ccgoargs.Command{GOOS: runtime.GOOS, GOARCH: runtime.GOARCH, Options: append(line.Options, ccgoargs.Option{Name: "-nostdlib"})}
		parser := ctest.Must(command.NewParser())
		var preamble, got strings.Builder
		ctest.Must(0, cc.Preprocess(parser.Config(nil), parser.Preamble, &preamble))
		ctest.Must(0, cc.Preprocess(parser.Config(nil), parser.Sources(filepath.Join(dir, "a.c")), &got))
		if text := strings.TrimPrefix(withoutSpace(got.String()), withoutSpace(preamble.String())); text != withoutSpace(want) || !slices.Equal(command.Inputs(), []string{"a.c"}) {
			t.Errorf("%v: read as %v, which gives %q, want %q", args, line.Options, text, withoutSpace(want))
		}
	}
}

func TestBadLines(t *testing.T) {
	r := Reader{Dir: project(t), Compiler: "cc"}
	for arg, want := range map[string]string{
		"-D": "missing argument to -D", "@absent": "absent: no such file", "@loop.rsp": "nest deeper", "-imacrosabsent.h": "absent.h",
	} {
		if _, err := r.Read([]string{"a.c", arg}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", arg, err)
		}
	}
	if got := ctest.Must(r.Read([]string{"@wide.rsp"})).Options; !slices.Equal(got, []ccgoargs.Option{{Name: "-D", Value: "A"}}) {
		t.Errorf("UTF-16 reads as %v", got)
	}
}
