package memory

// This file has what a search can learn of the bytes at a place, and turns that into a value.

import (
	"fmt"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
)

// source says what the bytes of a scalar are. The nil source stands for not knowing.
type source interface {
	// build returns them as a value of a kind that has their size.
	build(b *edit.Builder, kind ir.Kind) *ir.Value
	// describe ends the sentence "its value is ...".
	describe() string
}

// constant is bits that the compiler knows.
type constant uint64

func constantOf(bits uint64, size int64) constant {
	return constant(ir.IntKind(size, false).Wrap(int64(bits)))
}

func (c constant) build(b *edit.Builder, kind ir.Kind) *ir.Value {
	return b.Reinterpret(b.Func.Const(b.BitsKind(kind), int64(c)), kind)
}

func (constant) describe() string { return "a constant" }

// part is bytes of a scalar, from some bit of it upwards.
type part struct {
	of    *ir.Value
	shift int64
}

// partOf returns the bytes at a place within another, which holds the scalar v.
func partOf(target ir.Target, v *ir.Value, whole, at ir.Place) source {
	shift := 8 * (at.Offset - whole.Offset)
	if !target.LittleEndian {
		shift = 8 * (whole.End() - at.End())
	}
	if v.Op == ir.OpConst {
		return constantOf(v.Bits()>>shift, at.Size)
	}
	return part{v, shift}
}

func (p part) build(b *edit.Builder, kind ir.Kind) *ir.Value {
	v := p.of.Resolved()
	if p.shift == 0 && (v.Kind == kind || v.Kind.IsInt() && kind.IsInt()) {
		return b.Convert(v, kind)
	}
	bits := b.Reinterpret(v, b.BitsKind(v.Kind))
	if p.shift != 0 {
		bits = b.WithConstant(ir.OpShr, b.Convert(bits, max(bits.Kind, ir.U32)), p.shift)
	}
	return b.Reinterpret(b.Convert(bits, b.BitsKind(kind)), kind)
}

func (p part) describe() string {
	if p.of.Block == nil {
		return "known from " + p.of.String()
	}
	return fmt.Sprintf("known from line %d", p.of.Pos.Line)
}

// filled is the lowest byte of a number, repeated.
type filled struct{ byte *ir.Value }

// filledWith returns that many bytes of a fill.
func filledWith(v *ir.Value, size int64) source {
	if v.Op == ir.OpConst {
		return constantOf(uint64(uint8(v.Int))*edit.EveryByte, size)
	}
	return filled{v}
}

func (f filled) build(b *edit.Builder, kind ir.Kind) *ir.Value {
	return b.Reinterpret(b.Spread(f.byte.Resolved(), b.BitsKind(kind)), kind)
}

func (filled) describe() string { return "known from a fill" }

// halves is a number whose two halves have sources of their own.
type halves struct{ low, high source }

// joinHalves returns the source of a number of that size.
func joinHalves(low, high source, size int64) source {
	lowBits, lowIsConstant := low.(constant)
	highBits, highIsConstant := high.(constant)
	if lowIsConstant && highIsConstant {
		return lowBits | highBits<<(4*size)
	}
	return halves{low, high}
}

func (h halves) build(b *edit.Builder, kind ir.Kind) *ir.Value {
	whole := b.BitsKind(kind)
	half := ir.IntKind(whole.Bits()/16, false)
	wide := max(whole, ir.U32)
	low := b.Convert(h.low.build(b, half), wide)
	high := b.WithConstant(ir.OpShl, b.Convert(h.high.build(b, half), wide), half.Bits())
	return b.Reinterpret(b.Convert(b.Binary(ir.OpOr, low, high), whole), kind)
}

func (halves) describe() string { return "known from several accesses" }

// join is a block whose edges have sources. One that is nil gets a load.
type join struct {
	walk    *walk
	block   *ir.Block
	sources []source
	phi     *ir.Value
}

func (j *join) build(b *edit.Builder, kind ir.Kind) *ir.Value {
	if j.phi != nil {
		return b.Reinterpret(j.phi, kind)
	}
	j.phi = j.block.NewPhi(kind, b.Pos)
	for i, pred := range j.block.Preds {
		if j.sources[i] == nil {
			j.phi.Args[i] = j.walk.reload(pred, j.block)
		} else {
			j.phi.Args[i] = j.sources[i].build(edit.AtEnd(pred).At(b.Pos), kind)
		}
	}
	return j.phi
}

func (*join) describe() string { return "known on every path" }

// copied is bytes that can be loaded from the source of a copy, just before that.
type copied struct {
	copy, from *ir.Value
	offset     int64
}

func (c copied) build(_ *edit.Builder, kind ir.Kind) *ir.Value {
	b := edit.Before(c.copy)
	load := b.Derived(c.copy, ir.OpLoad, kind, b.Offset(c.from.Resolved(), c.offset))
	load.PartOfCopy = true
	load.Tag = c.copy.Tag
	return load
}

func (c copied) describe() string {
	return fmt.Sprintf("read from the source of the copy on line %d", c.copy.Pos.Line)
}

// comparison tells whether two sources of one size are sure to be equal.
type comparison struct {
	dom    *ir.DomTree
	target ir.Target
	size   int64
	// assumed holds the joins that are being compared, to which a loop may lead back.
	assumed map[joinWith]bool
}

type joinWith struct {
	join   *join
	wanted source
}

func (c comparison) same(found, wanted source) bool {
	j, isJoin := found.(*join)
	if !isJoin {
		return found != nil && c.plain(found) == c.plain(wanted)
	}
	if c.assumed[joinWith{j, wanted}] {
		return true
	}
	c.assumed[joinWith{j, wanted}] = true
	for i, from := range j.sources {
		if onEdge := c.along(wanted, j.block, i); onEdge == nil || !c.same(from, onEdge) {
			return false
		}
	}
	return true
}

// along returns what a source is on the edge from b's predecessor i, or nil if it is computed after that.
func (c comparison) along(wanted source, b *ir.Block, i int) source {
	var v *ir.Value
	switch wanted := c.plain(wanted).(type) {
	case part:
		v = wanted.of
	case filled:
		v = wanted.byte
	default:
		return wanted
	}
	if p, isPart := c.plain(wanted).(part); isPart && p.shift == 0 && v.Op == ir.OpPhi && v.Block == b {
		return c.lowBytes(v.Args[i].Resolved())
	}
	if isComputedBefore(c.dom, v, b) {
		return wanted
	}
	return nil
}

func (c comparison) lowBytes(v *ir.Value) source {
	if v.Op == ir.OpConst {
		return constantOf(v.Bits(), c.size)
	}
	return part{of: v}
}

// plain looks through replaced values, and through conversions that keep the bytes.
func (c comparison) plain(s source) source {
	p, isPart := s.(part)
	if !isPart || p.shift != 0 {
		return s
	}
	v := p.of.Resolved()
	for v.Op == ir.OpConvert && v.Kind.IsInt() && v.Args[0].Kind.IsInt() && c.target.Size(v.Args[0].Kind) >= c.size {
		v = v.Args[0].Resolved()
	}
	return c.lowBytes(v)
}
