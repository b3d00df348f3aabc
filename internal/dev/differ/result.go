package differ

import (
	"fmt"
	"strings"

	"github.com/levcc/levcc/internal/dev/batch"
)

// Result is how one program fared.
type Result struct {
	Program
	// ReferenceFails says why the program could not be compared, if so.
	ReferenceFails string
	Differences    []Difference
	// Fallbacks lists the skipped functions and the analyses' fallbacks.
	Fallbacks []string
	// Expected is what gcc's build did.
	Expected batch.Outcome
	// Sources holds the Go of each mode, and Outputs what each build that ran printed.
	Sources, Outputs []string
}

// Difference is a mode under which a program goes wrong, and how, in one line.
type Difference struct {
	Mode, Cause string
}

// Describe renders what is noteworthy, a line each.
func (r Result) Describe(verbose bool) string {
	text := ""
	for _, d := range r.Differences {
		text += fmt.Sprintf("DIFFERS %s: %s: %s\n", r.Name, d.Mode, d.Cause)
	}
	for _, f := range r.Fallbacks {
		if verbose || strings.Contains(f, "internal error") || strings.Contains(f, "ccgo rejected") {
			text += fmt.Sprintf("fell back %s: %s\n", r.Name, f)
		}
	}
	if r.ReferenceFails != "" && (verbose || !r.MayNotEnd || !r.Expected.TimedOut) {
		text += fmt.Sprintf("no reference for %s: %s\n", r.Name, r.ReferenceFails)
	}
	return text
}

// Tally counts programs. FellBack is among those that are the Same or Different.
type Tally struct {
	Same, Different, NoReference, FellBack int
}

// Add counts a result.
func (t *Tally) Add(r Result) {
	switch {
	case r.ReferenceFails != "":
		t.NoReference++
		return
	case len(r.Differences) > 0:
		t.Different++
	default:
		t.Same++
	}
	t.FellBack += min(1, len(r.Fallbacks))
}

func (t Tally) String() string {
	return fmt.Sprintf("%d same, %d different, %d dropped for want of a reference; %d with a fallback", t.Same, t.Different, t.NoReference, t.FellBack)
}

// firstLine skips the rule above a report of the race detector.
func firstLine(text string) string {
	line, _, _ := strings.Cut(strings.TrimLeft(text, "= \t\n"), "\n")
	return line
}

func describeEnd(o batch.Outcome) string {
	end := fmt.Sprint("exits with ", o.Status)
	if o.TimedOut {
		end = "runs too long"
	} else if o.Status < 0 {
		end = "dies of a signal"
	}
	return strings.TrimSuffix(end+": "+firstLine(o.Stderr), ": ")
}

// firstDifference quotes the first line in which two unequal texts differ.
func firstDifference(got, want string) string {
	gotLines, wantLines := append(strings.SplitAfter(got, "\n"), ""), append(strings.SplitAfter(want, "\n"), "")
	i := 0
	for gotLines[i] == wantLines[i] {
		i++
	}
	return fmt.Sprintf("%.80q, not %.80q", gotLines[i], wantLines[i])
}
