package aliasoracle

// This file finds the numbers in memory that only ever hold one value. A block from malloc and
// a local hold no value until they are written, so a defined read there sees some store.

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// fieldWrite is a write to a span, of a constant if that is set.
type fieldWrite struct {
	span     pta.Span
	constant *ir.Value
}

// FieldValues knows what the program may write to each object.
type FieldValues struct {
	oracle *Oracle
	writes map[pta.ObjID]map[fieldWrite]bool
	known  map[fieldKey]*ir.Value
}

type fieldKey struct {
	targets *pta.Set
	kind    ir.Kind
}

// FieldValues looks at the whole program. It must be called before any store is rewritten, or any function copied.
func (v *View) FieldValues() *FieldValues { return v.oracle.fieldValues() }

func (o *Oracle) fieldValues() *FieldValues {
	fields := &FieldValues{o, map[pta.ObjID]map[fieldWrite]bool{}, map[fieldKey]*ir.Value{}}
	if o.Result == nil {
		return fields
	}
	seen := map[anyWrite]bool{}
	for _, p := range o.Result.Procs {
		for _, a := range p.Accesses {
			w := anyWrite{o.Result.Sets[a.Addr], a.Size, storedConstant(a.At)}
			if a.Write && !seen[w] && !o.World().Models.IsFree(a.At) {
				seen[w] = true
				fields.add(w)
			}
		}
	}
	return fields
}

// anyWrite is a write to some targets, of a constant if that is set.
type anyWrite struct {
	targets  *pta.Set
	size     int64
	constant *ir.Value
}

func storedConstant(op *ir.Value) *ir.Value {
	if op.Op == ir.OpStore && !op.Volatile && op.Args[1].Op == ir.OpConst {
		return op.Args[1]
	}
	return nil
}

func (fields *FieldValues) add(w anyWrite) {
	r := fields.oracle.Result
	for l := range w.targets.All() {
		object := r.ObjectOf(l)
		if r.Objects[object].Kind == pta.Global {
			continue
		}
		if fields.writes[object] == nil {
			fields.writes[object] = map[fieldWrite]bool{}
		}
		fields.writes[object][fieldWrite{r.SpanAt(l, w.size), w.constant}] = true
	}
}

// Of returns a constant, which may be another function's, that the load always reads. It returns nil if there is none.
func (fields *FieldValues) Of(v *View, load *ir.Value) *ir.Value {
	if v.result == nil || load.Kind == ir.Ptr {
		return nil
	}
	key := fieldKey{v.oracle.Accessed(v.Of(load)), load.Kind}
	value, ok := fields.known[key]
	if !ok && key.targets != nil && !v.result.MayEscape(key.targets) {
		value = fields.common(key, v.f.AccessSize(load))
	}
	fields.known[key] = value
	if value == nil {
		v.leaveProgramOpen(v.Of(load))
	}
	return value
}

func (fields *FieldValues) common(key fieldKey, size int64) (value *ir.Value) {
	r, zeroed := fields.oracle.Result, false
	for l := range key.targets.All() {
		span := r.SpanAt(l, size)
		switch object := r.Objects[span.Obj]; {
		case object.Kind == pta.Stack && object.Source != nil, fields.comesFrom(object, "malloc"):
		case fields.comesFrom(object, "calloc"):
			zeroed = true
		default:
			return nil
		}
		for w := range fields.writes[span.Obj] {
			if !w.span.Overlaps(span) {
				continue
			}
			// Two such accesses are to the same bytes, or apart.
			aligned := w.span == span && span.Stride%size == 0 && span.Period%size == 0
			if !aligned || w.constant == nil || w.constant.Kind != key.kind || value != nil && w.constant.Int != value.Int {
				return nil
			}
			value = w.constant
		}
	}
	switch {
	case zeroed && value == nil:
		return &ir.Value{Op: ir.OpConst, Kind: key.kind}
	case zeroed && value.Int != 0:
		return nil
	}
	return value
}

func (fields *FieldValues) comesFrom(object *pta.Object, allocator string) bool {
	site := object.Site
	return object.Kind == pta.Heap && site.Op == ir.OpCall && fields.oracle.World().Models.Of(site) != nil && site.Callee().Name == allocator
}
