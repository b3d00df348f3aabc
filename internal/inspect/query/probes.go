package query

// A question is carried by a call of an inert function, which is written into the source.

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/levcc/levcc/internal/cfront"
	"github.com/levcc/levcc/internal/host/overlay"
	"github.com/levcc/levcc/internal/ir"
)

const probePrefix = "__levcc_query"

// IsProbe reports whether name is that of a function that carries a question.
func IsProbe(name string) bool { return strings.HasPrefix(name, probePrefix) }

// Probes is some questions with their places.
type Probes struct {
	list []*probe
}

type probe struct {
	Question
	name string
	// places is best first. The first that compiles is the right one.
	places []cfront.Probe
	// unit has the line.
	unit cfront.Input
}

// Place finds the questions' lines among the units.
func Place(questions []Question, units []cfront.Input) (*Probes, error) {
	p := &Probes{}
	readers := make([]*cfront.Prober, len(units))
	for i, q := range questions {
		found := &probe{Question: q, name: probePrefix + strconv.Itoa(i)}
		// A header is looked for in every unit.
		isHeader := !slices.ContainsFunc(units, func(in cfront.Input) bool { return q.Matches(in.File) })
		for j := 0; j < len(units) && found.places == nil; j++ {
			if !isHeader && !q.Matches(units[j].File) {
				continue
			}
			if readers[j] == nil {
				readers[j] = cfront.NewProber(units[j])
			}
			var err error
			found.unit = units[j]
			found.places, err = readers[j].Probes(q.Matches, q.Line)
			if err != nil && !isHeader {
				return nil, err
			}
		}
		if found.places == nil {
			return nil, fmt.Errorf("%s:%d: no function of the program has this line", q.File, q.Line)
		}
		p.list = append(p.list, found)
	}
	return p, nil
}

// Text is a file with calls written into it.
type Text struct {
	// Unit is the file of a unit that reads it.
	Unit, File string
	Data       []byte
}

// Texts returns the files that have questions.
func (p *Probes) Texts() ([]Text, error) {
	// From the end, so that no call moves the place of another.
	ordered := slices.SortedStableFunc(slices.Values(p.list), func(x, y *probe) int { return cmp.Compare(y.places[0].Offset, x.places[0].Offset) })
	var texts []Text
	for _, q := range ordered {
		place := q.places[0]
		i := slices.IndexFunc(texts, func(t Text) bool { return t.File == place.File })
		if i < 0 {
			data, err := overlay.Read(q.unit.FS, place.File)
			if err != nil {
				return nil, err
			}
			i = len(texts)
			texts = append(texts, Text{q.unit.File, place.File, data})
		}
		if place.Offset > len(texts[i].Data) {
			return nil, fmt.Errorf("%s:%d: a #line directive hides this line", q.File, q.Line)
		}
		texts[i].Data = place.Insert(texts[i].Data, q.name+"(("+strings.Join(q.Expressions, "), (")+"))")
	}
	return texts, nil
}

// Mend takes the error of a compile. It moves the questions that may be to blame to their next places, or
// returns the error to report if there are none.
func (p *Probes) Mend(failure error) error {
	where := regexp.MustCompile(`^(.+?):(\d+):`).FindStringSubmatch(failure.Error())
	for _, q := range p.list {
		if where == nil || !q.Matches(where[1]) || strconv.Itoa(q.places[0].Line) != where[2] {
			continue
		}
		if strings.Contains(failure.Error(), "an argument cannot be void") {
			return q.noPointer(strings.Join(q.Expressions, " or "))
		}
		undefined := regexp.MustCompile(`undefined: (\w+)`).FindStringSubmatch(failure.Error())
		if len(q.places) > 1 && (len(p.list) == 1 || undefined != nil && q.names(undefined[1])) {
			q.places = q.places[1:]
			return nil
		}
	}
	return failure
}

// names reports whether an expression has the identifier, other than as a member.
func (q Question) names(identifier string) bool {
	words := regexp.MustCompile(`(\.|->)?\s*\w+`).FindAllString(strings.Join(q.Expressions, ","), -1)
	return slices.ContainsFunc(words, func(word string) bool { return strings.TrimSpace(word) == identifier })
}

// Asked is a question in the IR.
type Asked struct {
	Question
	At       *ir.Value
	Pointers []*ir.Value
}

// Find returns the questions in their order, given the calls of all probes.
func (p *Probes) Find(calls []*ir.Value) ([]Asked, error) {
	byName := map[string]*ir.Value{}
	for _, call := range slices.Backward(calls) {
		byName[call.Callee().Name] = call
	}
	var list []Asked
	for _, q := range p.list {
		call := byName[q.name]
		if call == nil {
			return nil, fmt.Errorf("%s:%d: no path reaches this line, or its function is not analyzed", q.File, q.Line)
		}
		pointers, err := q.PointersOf(call)
		if err != nil {
			return nil, err
		}
		list = append(list, Asked{q.Question, call, pointers})
	}
	return list, nil
}
