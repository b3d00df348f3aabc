package pass

// This file is -pta-dump=json, and uses only what any client can. docs/clients.md describes the keys.

import (
	"encoding/json"
	"errors"
	"io"
	"regexp"
)

type programRecord struct {
	Fallbacks []string         `json:"fallbacks"`
	Functions []functionRecord `json:"functions"`
	// Objects has those that the sets name.
	Objects []objectRecord `json:"objects"`

	numbers map[*Object]int
	failure error
}

type functionRecord struct {
	Name     string          `json:"name"`
	Position string          `json:"position"`
	IsEntry  bool            `json:"entry"`
	Pointers []pointerRecord `json:"pointers"`
	Effects  effectsRecord   `json:"effects"`
	Accesses []accessRecord  `json:"accesses"`
	Calls    []callRecord    `json:"calls"`
}

type pointerRecord struct {
	Position string    `json:"position"`
	Text     string    `json:"text"`
	Targets  setRecord `json:"targets"`
}

type accessRecord struct {
	pointerRecord
	Kind   OpKind `json:"kind"`
	Member string `json:"member,omitempty"`
	Width  int64  `json:"width"`
}

type callRecord struct {
	Position   string        `json:"position"`
	Text       string        `json:"text"`
	Callees    []string      `json:"callees"`
	IsComplete bool          `json:"complete"`
	Effects    effectsRecord `json:"effects"`
}

type effectsRecord struct {
	MayWrite        setRecord   `json:"may_write"`
	MayRead         setRecord   `json:"may_read"`
	MustWrite       []string    `json:"must_write"`
	RunsUnknownCode bool        `json:"runs_unknown_code"`
	Args            []argRecord `json:"args"`
}

type argRecord struct {
	MayKeep   bool    `json:"may_keep"`
	MayReturn bool    `json:"may_return"`
	Frees     Verdict `json:"frees"`
}

type setRecord struct {
	Places []string `json:"places"`
	// Objects holds an index into the program's for each place.
	Objects    []int `json:"objects"`
	IsComplete bool  `json:"complete"`
}

type objectRecord struct {
	Name       string `json:"name"`
	Kind       string `json:"kind"`
	Position   string `json:"position,omitempty"`
	HasEscaped bool   `json:"escaped"`
}

// writeFacts describes the functions whose names match.
func writeFacts(out io.Writer, p *Program, names *regexp.Regexp) error {
	r := &programRecord{Fallbacks: append([]string{}, p.Fallbacks...), Functions: []functionRecord{}, Objects: []objectRecord{}, numbers: map[*Object]int{}}
	for f := range p.Functions() {
		if names.MatchString(f.Name) && r.failure == nil {
			r.Functions = append(r.Functions, r.function(f))
		}
	}
	if r.failure != nil {
		return r.failure
	}
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(r)
}

func (r *programRecord) function(f *Function) functionRecord {
	record := functionRecord{
		Name: f.Name, Position: f.Position.String(), IsEntry: f.IsEntry, Effects: r.effects(f.Effects()),
		Pointers: []pointerRecord{}, Accesses: []accessRecord{}, Calls: []callRecord{},
	}
	for v := range f.Variables() {
		if v.IsPointer {
			record.Pointers = append(record.Pointers, pointerRecord{v.Position.String(), v.Text, r.targets(v)})
		}
	}
	for op := range f.Ops() {
		if op.Address != nil {
			record.Accesses = append(record.Accesses, accessRecord{pointerRecord{op.Position.String(), op.Text, r.targets(op.Address)}, op.Kind, op.Member, op.Width})
		} else if op.Kind == Call {
			record.Calls = append(record.Calls, r.call(op))
		}
	}
	return record
}

func (r *programRecord) call(op *Op) callRecord {
	callees, isComplete, err := op.Callees()
	r.failure = errors.Join(r.failure, err)
	record := callRecord{op.Position.String(), op.Text, []string{}, isComplete, r.effects(op.Effects())}
	for _, callee := range callees {
		record.Callees = append(record.Callees, callee.Name)
	}
	return record
}

func (r *programRecord) effects(e Effects, err error) effectsRecord {
	if r.failure == nil {
		r.failure = err
	}
	record := effectsRecord{r.set(e.MayWrite), r.set(e.MayRead), []string{}, e.RunsUnknownCode, []argRecord{}}
	for _, extent := range e.MustWrite {
		record.MustWrite = append(record.MustWrite, extent.String())
	}
	for _, use := range e.Args {
		record.Args = append(record.Args, argRecord(use))
	}
	return record
}

func (r *programRecord) targets(pointer *Value) setRecord {
	places, err := pointer.Targets()
	if r.failure == nil {
		r.failure = err
	}
	return r.set(places)
}

func (r *programRecord) set(places Places) setRecord {
	record := setRecord{[]string{}, []int{}, places.IsComplete()}
	for place := range places.All() {
		record.Places = append(record.Places, place.Name)
		record.Objects = append(record.Objects, r.number(place.Object))
	}
	return record
}

func (r *programRecord) number(o *Object) int {
	if _, isListed := r.numbers[o]; !isListed {
		record := objectRecord{Name: o.Name, Kind: o.Kind, HasEscaped: o.HasEscaped}
		if o.Position != (Position{}) {
			record.Position = o.Position.String()
		}
		r.numbers[o] = len(r.Objects)
		r.Objects = append(r.Objects, record)
	}
	return r.numbers[o]
}
