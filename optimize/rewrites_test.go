package optimize_test

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/batch"
	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/optimize"
	"github.com/levcc/levcc/pass"
)

var update = flag.Bool("update", false, `add and remove the "+PASS" marks in testdata/rewrites to match the optimizer`)

func TestMain(m *testing.M) { batch.Main(m) }

// In testdata/rewrites, a comment of marks ends each line that a pass rewrites:
//
//	+PASS  the pass rewrites this line
//	-PASS  it must not, which is the point of the line
//	!MODE  under this mode or heap model, the pass of the mark before does not
//
// Every rewrite needs its mark. A first line "// flags: ..." gives levcc's flags.
func TestRewrites(t *testing.T) {
	files := ctest.Must(filepath.Glob("../testdata/rewrites/*.c"))
	if len(files) == 0 {
		t.Fatal("no files in testdata/rewrites")
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			lines := strings.Split(string(ctest.Must(os.ReadFile(file))), "\n")
			mended, mismatches := checkMarks(t, file, lines)
			for _, m := range mismatches {
				if !*update || !m.mended {
					t.Errorf("%s:%d: %s", file, m.line, m.text)
				}
			}
			if *update {
				ctest.Must(0, os.WriteFile(file, []byte(strings.Join(mended, "\n")), 0o644))
			}
		})
	}
}

func TestMarksAreExact(t *testing.T) {
	const source = `// flags: -pta-off=simplify
int f(int *p, int *q) {
	int x = *p; // +stores
	x += *p;
	x += *p; // -loads
	x += *p; // +loads !basic
	*q = x; // +nonesuch
	return *p; // -loads
}`
	lines := strings.Split(source, "\n")
	mended, mismatches := checkMarks(t, ctest.Write(t, "f.c", source), lines)
	wants := []string{`3 remove "+stores"`, `4 add "+loads"`, `5 "-loads" forbids`, `6 remove "!basic"`, `7 no pass is named "nonesuch"`}
	if len(mismatches) != len(wants) {
		t.Fatalf("got %v, want %q", mismatches, wants)
	}
	for i, m := range mismatches {
		got := fmt.Sprint(m.line, " ", m.text)
		if !strings.HasPrefix(got, wants[i]) {
			t.Errorf("got %s, want %s", got, wants[i])
		}
	}
	lines[2] = "\tint x = *p;"
	lines[3] = "\tx += *p; // +loads"
	if !slices.Equal(mended, lines) {
		t.Errorf("-update would write\n%s", strings.Join(mended, "\n"))
	}
}

// mismatch is a difference between the marks of a line and its rewrites.
type mismatch struct {
	line int
	text string
	// mended is set if -update resolves it.
	mended bool
}

// checkMarks returns the mismatches in a file, and its lines as -update writes them.
func checkMarks(t *testing.T, file string, lines []string) (mended []string, mismatches []mismatch) {
	c := &checker{t: t, file: file, runs: map[string]rewrites{}}
	if flags, ok := strings.CutPrefix(lines[0], "// flags: "); ok {
		c.flags = strings.Fields(flags)
	}
	for i, line := range lines {
		code, marks := parseMarks(line)
		mended = append(mended, code+formatMarks(c.checkLine(i+1, marks)))
	}
	return mended, c.mismatches
}

// mark is "+PASS" or "-PASS", with the modes of the "!MODE" marks after it.
type mark struct {
	pass      string
	rewrites  bool
	tooCoarse []string
}

func parseMarks(line string) (code string, marks []mark) {
	comment := regexp.MustCompile(` // [-+]\w+( [-+!]\w+)*$`).FindString(line)
	for word := range strings.FieldsSeq(strings.TrimPrefix(comment, " //")) {
		if word[0] == '!' {
			last := &marks[len(marks)-1]
			last.tooCoarse = append(last.tooCoarse, word[1:])
		} else {
			marks = append(marks, mark{pass: word[1:], rewrites: word[0] == '+'})
		}
	}
	return strings.TrimSuffix(line, comment), marks
}

func formatMarks(marks []mark) string {
	if len(marks) == 0 {
		return ""
	}
	words := []string{" //"}
	for _, m := range marks {
		sign := "-"
		if m.rewrites {
			sign = "+"
		}
		words = append(words, sign+m.pass)
		for _, mode := range m.tooCoarse {
			words = append(words, "!"+mode)
		}
	}
	return strings.Join(words, " ")
}

// rewrites holds the text of a remark for each line and pass.
type rewrites map[int]map[string]string

type checker struct {
	t     *testing.T
	file  string
	flags []string
	// runs holds the rewrites under each mode so far. The default mode is "".
	runs       map[string]rewrites
	mismatches []mismatch
}

// checkLine records the line's mismatches, and returns the marks that -update leaves on it.
func (c *checker) checkLine(line int, marks []mark) (kept []mark) {
	report := func(mended bool, text string) {
		c.mismatches = append(c.mismatches, mismatch{line, text, mended})
	}
	unmarked := maps.Clone(c.under("")[line])
	for _, m := range marks {
		remark, made := unmarked[m.pass]
		delete(unmarked, m.pass)
		switch {
		case !slices.Contains(optimize.Passes(), m.pass):
			report(false, fmt.Sprintf("no pass is named %q", m.pass))
		case made && !m.rewrites:
			report(false, fmt.Sprintf(`"-%s" forbids this rewrite: %s`, m.pass, remark))
		case !made && m.rewrites:
			// A mark with modes records what an analysis earns, which -update must not give up.
			isPlain := len(m.tooCoarse) == 0
			report(isPlain, fmt.Sprintf(`remove "+%s", or restore the rewrite: the pass leaves this line alone`, m.pass))
			if isPlain {
				continue
			}
		}
		for _, mode := range m.tooCoarse {
			if remark, made := c.under(mode)[line][m.pass]; made {
				report(false, fmt.Sprintf(`remove "!%s" after "+%s": that mode makes the rewrite too: %s`, mode, m.pass, remark))
			}
		}
		kept = append(kept, m)
	}
	for _, name := range slices.Sorted(maps.Keys(unmarked)) {
		report(true, fmt.Sprintf(`add "+%s", or stop the rewrite: %s`, name, unmarked[name]))
		kept = append(kept, mark{pass: name, rewrites: true})
	}
	return kept
}

func (c *checker) under(mode string) rewrites {
	if c.runs[mode] != nil {
		return c.runs[mode]
	}
	flags := slices.Clone(c.flags)
	switch mode {
	case "":
	case "site":
		flags = append(flags, "-pta-heap=site")
	default:
		flags = append(flags, "-pta="+mode)
	}
	c.runs[mode] = rewritesOf(c.t, c.file, flags...)
	return c.runs[mode]
}

// rewritesOf fails on a rewrite outside the file, since no mark could expect it.
func rewritesOf(t *testing.T, file string, flags ...string) rewrites {
	t.Helper()
	var out strings.Builder
	args := append([]string{"levcc", "-pta-remarks", file}, flags...)
	err := pass.NewTask(runtime.GOOS, runtime.GOARCH, args, &out, &out, nil).Analyze()
	if err != nil || strings.Contains(out.String(), "internal error") {
		t.Fatalf("%v\n%s", err, &out)
	}
	pattern := regexp.MustCompile(`^` + regexp.QuoteMeta(file) + `:(\d+):\d+: remark: (.*) \[(\w+) #\d+\]`)
	made := rewrites{}
	for remark := range strings.Lines(out.String()) {
		if !strings.Contains(remark, ": remark: ") {
			continue
		}
		match := pattern.FindStringSubmatch(remark)
		if match == nil {
			t.Errorf("a rewrite outside %s: %s", file, remark)
			continue
		}
		line := ctest.Must(strconv.Atoi(match[1]))
		if made[line] == nil {
			made[line] = map[string]string{}
		}
		made[line][match[3]] = match[2]
	}
	return made
}

func TestReferenceListsEveryPass(t *testing.T) {
	_, passes, _ := strings.Cut(string(ctest.Must(os.ReadFile("../docs/reference.md"))), "## Passes")
	for _, name := range optimize.Passes() {
		if !regexp.MustCompile("(?m)^\\|[^|]*`" + name + "`").MatchString(passes) {
			t.Errorf("the table of passes in docs/reference.md has no row for %s", name)
		}
	}
}
