package optimize_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/batch"
	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/inspect/dump"
	"github.com/levcc/levcc/internal/inspect/expect"
	"github.com/levcc/levcc/optimize"
	"github.com/levcc/levcc/pass"
)

var update = flag.Bool("update", false, `add and remove the "+PASS" marks in testdata/rewrites to match the optimizer`)

func TestMain(m *testing.M) { batch.Main(m) }

// The files in testdata/rewrites must pass levcc check. Beyond that, every rewrite needs its mark.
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
	return *p; // levcc: load goes // -loads
}`
	lines := strings.Split(source, "\n")
	mended, mismatches := checkMarks(t, ctest.Write(t, "f.c", source), lines)
	wants := []string{`3 remove "+stores"`, `4 add "+loads"`, `5 "-loads" forbids`, `6 remove "!basic"`, `7 no pass is named "nonesuch"`, `8 "load goes" fails`}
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
	// levcc check reads no flags from a file that has no marks yet.
	c := runCheck(t, file, expect.Flags(lines[0]))
	for i, line := range lines {
		code, marks := cutMarks(line)
		mended = append(mended, code+formatMarks(c.checkLine(i+1, marks)))
	}
	return mended, c.mismatches
}

func cutMarks(line string) (code string, marks []expect.Mark) {
	start := strings.LastIndex(line, " // ")
	if start < 0 {
		return line, nil
	}
	marks = expect.ParseMarks(line[start+len(" // "):])
	if marks == nil {
		return line, nil
	}
	return line[:start], marks
}

func formatMarks(marks []expect.Mark) string {
	if len(marks) == 0 {
		return ""
	}
	text := " //"
	for _, m := range marks {
		text += " " + m.String()
	}
	return text
}

// checker holds what levcc check says of a file. Its maps are by line.
type checker struct {
	// failures holds the answer to each expectation that fails, and rewrites the text of a remark for each pass.
	failures, rewrites map[int]map[string]string
	mismatches         []mismatch
}

// runCheck fails on a rewrite outside the file, since no mark could expect it.
func runCheck(t *testing.T, file string, flags []string) *checker {
	t.Helper()
	var out strings.Builder
	remarks := filepath.Join(t.TempDir(), "remarks.json")
	args := append([]string{"levcc", "-pta-remarks=" + remarks, file}, flags...)
	assertions, err := pass.NewTask(runtime.GOOS, runtime.GOARCH, args, &out, &out, nil).Check()
	if err != nil || strings.Contains(out.String(), "internal error") {
		t.Fatalf("%v\n%s", err, &out)
	}
	c := &checker{failures: map[int]map[string]string{}, rewrites: map[int]map[string]string{}}
	for _, a := range assertions {
		if a.Verdict == "FAIL" && a.File != file {
			t.Error(a)
		} else if a.Verdict == "FAIL" {
			put(c.failures, a.Line, a.Kind, a.Answer)
		}
	}
	var records []dump.Record
	ctest.Must(0, json.Unmarshal(ctest.Must(os.ReadFile(remarks)), &records))
	for _, r := range records {
		if r.Number > 0 && r.File != file {
			t.Errorf("a rewrite outside %s: %s:%d: %s", file, r.File, r.Line, r.Text)
		} else if r.Number > 0 {
			put(c.rewrites, int(r.Line), r.Pass, r.Text)
		}
	}
	return c
}

func put(byLine map[int]map[string]string, line int, key, text string) {
	if byLine[line] == nil {
		byLine[line] = map[string]string{}
	}
	byLine[line][key] = text
}

// checkLine records the line's mismatches, and returns the marks that -update leaves on it.
func (c *checker) checkLine(line int, marks []expect.Mark) (kept []expect.Mark) {
	report := func(mended bool, text string) {
		c.mismatches = append(c.mismatches, mismatch{line, text, mended})
	}
	failures, unmarked := c.failures[line], c.rewrites[line]
	for _, m := range marks {
		plain := expect.Mark{Pass: m.Pass, Rewrites: m.Rewrites}.String()
		answer, failed := failures[plain]
		delete(failures, plain)
		delete(unmarked, m.Pass)
		switch {
		case !slices.Contains(optimize.Passes(), m.Pass):
			report(false, fmt.Sprintf("no pass is named %q", m.Pass))
		case failed && !m.Rewrites:
			report(false, fmt.Sprintf(`%q forbids this rewrite: %s`, plain, answer))
		case failed:
			// A mark with modes records what an analysis earns, which -update must not give up.
			isPlain := len(m.TooCoarse) == 0
			report(isPlain, fmt.Sprintf(`remove %q, or restore the rewrite: %s`, plain, answer))
			if isPlain {
				continue
			}
		}
		for _, mode := range m.TooCoarse {
			kind := plain + " !" + mode
			if answer, failed := failures[kind]; failed {
				report(false, fmt.Sprintf(`remove "!%s" after %q: that mode makes the rewrite too: %s`, mode, plain, answer))
			}
			delete(failures, kind)
		}
		kept = append(kept, m)
	}
	for _, kind := range slices.Sorted(maps.Keys(failures)) {
		report(false, fmt.Sprintf("%q fails: %s", kind, failures[kind]))
	}
	for _, name := range slices.Sorted(maps.Keys(unmarked)) {
		report(true, fmt.Sprintf(`add "+%s", or stop the rewrite: %s`, name, unmarked[name]))
		kept = append(kept, expect.Mark{Pass: name, Rewrites: true})
	}
	return kept
}

func TestReferenceListsEveryPass(t *testing.T) {
	_, passes, _ := strings.Cut(string(ctest.Must(os.ReadFile("../docs/reference.md"))), "## Passes")
	for _, name := range optimize.Passes() {
		if !regexp.MustCompile("(?m)^\\|[^|]*`" + name + "`").MatchString(passes) {
			t.Errorf("the table of passes in docs/reference.md has no row for %s", name)
		}
	}
}
