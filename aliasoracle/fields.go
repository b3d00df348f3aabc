package aliasoracle

// This file finds the numbers in memory that only ever hold one value. A block from malloc and
// a local hold no value until they are written, so a defined read there sees some store.

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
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

// FieldValues must be called before any store is rewritten, or any function copied.
func (o *Oracle) FieldValues() *FieldValues {
	fields := &FieldValues{o, map[pta.ObjID]map[fieldWrite]bool{}, map[fieldKey]*ir.Value{}}
	if o.Result == nil {
		return fields
	}
	type write struct {
		targets  *pta.Set
		size     int64
		constant *ir.Value
	}
	seen := map[write]bool{}
	for _, p := range o.Result.Procs {
		for _, a := range p.Accesses {
			w := write{targets: o.Result.Sets[a.Addr], size: a.Size}
			if a.At.Op == ir.OpStore && !a.At.Volatile && a.At.Args[1].Op == ir.OpConst {
				w.constant = a.At.Args[1]
			}
			if !a.Write || seen[w] || o.frees(a.At) {
				continue
			}
			seen[w] = true
			for l := range w.targets.All() {
				if object := o.Result.ObjectOf(l); o.Result.Objects[object].Kind != pta.Global {
					if fields.writes[object] == nil {
						fields.writes[object] = map[fieldWrite]bool{}
					}
					fields.writes[object][fieldWrite{o.Result.SpanAt(l, a.Size), w.constant}] = true
				}
			}
		}
	}
	return fields
}

func (o *Oracle) frees(op *ir.Value) bool {
	if op.Op != ir.OpCall {
		return false
	}
	m := o.World().Models.Of(op)
	return m != nil && m.Uses == string(libc.Frees)
}

// Of returns a constant, which may be another function's, that the load always reads. It returns nil if there is none.
func (fields *FieldValues) Of(v *View, load *ir.Value) *ir.Value {
	if v.Result == nil || load.Kind == ir.Ptr {
		return nil
	}
	key := fieldKey{v.Accessed(v.Of(load)), load.Kind}
	value, ok := fields.known[key]
	if !ok && key.targets != nil && !v.Result.MayEscape(key.targets) {
		value = fields.common(key, v.f.AccessSize(load))
	}
	fields.known[key] = value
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
	if zeroed && value != nil && value.Int != 0 {
		return nil
	}
	return value
}

func (fields *FieldValues) comesFrom(object *pta.Object, allocator string) bool {
	site := object.Site
	return object.Kind == pta.Heap && site.Op == ir.OpCall && fields.oracle.World().Models.Of(site) != nil && site.Callee().Name == allocator
}
