package optimize

// This file finds, for bulk.go, the loops whose state in any iteration can be computed, and leads into them there.

import (
	"cmp"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// steadyLoop is a loop of one or two blocks whose φs all move by constants.
type steadyLoop struct {
	counter
	header, latch *ir.Block
	steps         map[*ir.Value]int64
	motions       memo[motion]
	// effects lists all that is not harmless arithmetic.
	effects []*ir.Value
}

func findSteadyLoop(header *ir.Block) *steadyLoop {
	i := slices.IndexFunc(header.Preds, func(p *ir.Block) bool { return p == header || len(p.Preds) == 1 && p.Preds[0] == header })
	if i < 0 {
		return nil
	}
	c, ok := counterAt(header, header.Preds[i])
	if !ok || c.isShort(1-i, minBulkTrips) {
		return nil
	}
	l := &steadyLoop{counter: c, header: header, latch: header.Preds[i], steps: map[*ir.Value]int64{}, motions: memo[motion]{}}
	for _, phi := range header.Phis {
		if phi.Kind.IsFloat() || phi.Kind < ir.I32 || !phi.Kind.IsScalar() {
			return nil
		}
		from, step := stepOf(phi.Args[i])
		if l.steps[phi] = step; from != phi || max(step, -step) >= maxCounterStep {
			return nil
		}
	}
	for _, b := range slices.Compact([]*ir.Block{header, l.latch}) {
		l.effects = append(l.effects, slices.DeleteFunc(slices.Clone(b.Values), cannotTrap)...)
	}
	if slices.ContainsFunc(l.effects, func(v *ir.Value) bool { return !isScalarAccess(v) || !l.isDense(v) }) {
		return nil
	}
	return l
}

func (l *steadyLoop) contains(v *ir.Value) bool { return v.Block == l.header || v.Block == l.latch }

// motion is how a value changes from one iteration to the next.
type motion struct {
	// regular is set if it gains stride each time, unless a narrow number wraps.
	regular bool
	stride  int64
	// extensions counts the places where one could. Past one the motion is not regular.
	extensions int
}

func (l *steadyLoop) motionOf(v *ir.Value) motion {
	return l.motions.of(v, func() motion { return l.findMotion(v) })
}

func (l *steadyLoop) findMotion(v *ir.Value) motion {
	switch {
	case !l.contains(v):
		return motion{regular: true}
	case v.Op == ir.OpPhi:
		return motion{regular: true, stride: l.steps[v]}
	case v.Kind.IsFloat() || !slices.Contains([]ir.Op{ir.OpField, ir.OpArray, ir.OpIndex, ir.OpAdd, ir.OpSub, ir.OpConvert}, v.Op):
		return motion{}
	}
	var total motion
	for i, a := range v.Args {
		part := l.motionOf(a)
		if !part.regular || a.Kind.IsFloat() || part.stride != 0 && v.Kind < ir.I32 {
			return motion{}
		}
		total.extensions += part.extensions
		if part.stride != 0 && a.Kind < ir.I64 && v.Kind >= ir.I64 {
			total.extensions++
		}
		if i == 1 {
			part.stride *= map[ir.Op]int64{ir.OpIndex: v.Int, ir.OpAdd: 1, ir.OpSub: -1}[v.Op]
		}
		total.stride += part.stride
	}
	total.regular = total.extensions <= 1
	return total
}

func (l *steadyLoop) strideOf(access *ir.Value) (stride int64, mayWrap bool) {
	m := l.motionOf(access.Args[0])
	if !m.regular {
		return 0, false
	}
	return m.stride, m.extensions > 0
}

// isDense reports whether successive iterations access adjacent memory, of which there may be enough.
func (l *steadyLoop) isDense(access *ir.Value) bool {
	stride, _ := l.strideOf(access)
	start := ir.Root(access.Args[0])
	if start.Op == ir.OpPhi && start.Block == l.header {
		start = start.Args[1-l.header.PredIndex(l.latch)]
	}
	size, o := l.header.Func.AccessSize(access), ir.RootObject(start)
	return max(stride, -stride) == size && (o == nil || o.Type == nil || o.Type.Size > 2*minBulkTrips*size)
}

// iteration says what the φs hold in one, and what has been computed from them.
type iteration map[*ir.Value]*ir.Value

// value computes v, which has a stride, for the iteration.
func (l *steadyLoop) value(b builder, v *ir.Value, in iteration) *ir.Value {
	if !l.contains(v) || in[v] != nil {
		return cmp.Or(in[v], v)
	}
	twin := l.header.Func.Clone(v)
	for i, a := range v.Args {
		twin.Args[i] = l.value(b, a, in)
	}
	twin.Name = ""
	in[v] = b.put(twin)
	return in[v]
}

func (l *steadyLoop) after(b builder, first iteration, trips *ir.Value) iteration {
	later := iteration{}
	for _, phi := range l.header.Phis {
		later[phi] = b.advance(first[phi], trips, l.steps[phi])
	}
	return later
}

// detour opens a way around the edge into the loop, for a counter that is not past its bound.
// It leads through a block in which the loop has not moved, which it returns too.
func (l *steadyLoop) detour() (b builder, first iteration, plain *ir.Block) {
	head := l.header.Preds[1-l.header.PredIndex(l.latch)].SplitEdge(l.header)
	first = iteration{}
	for _, phi := range l.header.Phis {
		first[phi] = phi.Args[l.header.PredIndex(head)]
	}
	plain = head.SplitAt(0)
	b = atEnd(head)
	return b.require(b.binary(l.op, first[l.phi], l.bound), plain), first, plain
}

// enter leads from a block into the loop, at the iteration.
func (l *steadyLoop) enter(from *ir.Block, at iteration) {
	from.JumpTo(l.header)
	for _, phi := range l.header.Phis {
		phi.Args = append(phi.Args, at[phi])
	}
}

// span returns the lowest address of the bytes that an access covers from one iteration up to another.
func (l *steadyLoop) span(b builder, access *ir.Value, first, later iteration, bytes *ir.Value, otherwise *ir.Block) (builder, *ir.Value) {
	stride, mayWrap := l.strideOf(access)
	low, high := l.value(b, access.Args[0], first), l.value(b, access.Args[0], later)
	if stride < 0 {
		low, high = b.offset(high, -stride), b.offset(low, -stride)
	}
	if mayWrap {
		b = b.require(b.binary(ir.OpEq, b.distance(low, high), bytes), otherwise)
	}
	return b, low
}
