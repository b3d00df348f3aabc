package memory

// This file says what an operation leaves at the place of a walk.

import (
	"cmp"
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
	"github.com/levcc/levcc/memssa"
)

// effect is what an operation with a χ does to a place.
type effect uint8

const (
	spares effect = iota
	// coversAll and coversPart are sure, and so is the distance between the two addresses.
	coversAll
	coversPart
	// mayWrite is all that is known of the others.
	mayWrite
)

func (s *walk) effectOf(op *ir.Value) effect {
	e, known := s.effects[op]
	if known {
		return e
	}
	e = s.examine(op)
	if s.effects == nil {
		s.effects = map[*ir.Value]effect{}
	}
	s.effects[op] = e
	return e
}

func (s *walk) examine(op *ir.Value) effect {
	if other := s.accesses[op]; other != nil && s.contentOf(other) != nil {
		// A store that is gone had the value that was there.
		if op.Op == ir.OpStore && !s.memory.Overwrites(op, s.access) {
			return mayWrite
		}
		return coversAll
	}
	if op.Op == ir.OpExpire && !s.own.isLoad {
		// What an earlier lifetime has left is dead, and may go.
		if o := ir.RootObject(s.place.Base); o == nil || o == op.Obj {
			return mayWrite
		}
	}
	if !op.HasEffect() {
		return spares
	}
	if !s.hopeful && s.memory.Writes(op, s.access) == aliasoracle.No {
		return spares
	}
	e := s.coverage(op)
	if e == mayWrite && s.hopeful {
		return spares
	}
	return e
}

// coverage goes by the addresses alone.
func (s *walk) coverage(op *ir.Value) effect {
	d, defines := s.job.World.Models.Definition(op)
	if defines && s.isOwn() && s.own.length != nil && d.Length == s.own.length && d.Place() == s.place {
		return coversAll
	}
	e := mayWrite
	for _, written := range s.view.Overwritten(op) {
		// Only a fill is the same at any subscript.
		if written.Covers(s.place) || d.Byte != nil && written.Covers(s.place.Extent()) {
			return coversAll
		}
		if written.Base == s.place.Base && written.Overlaps(s.place) {
			e = coversPart
		}
	}
	return e
}

// contentOf returns what a load or a store shows the place to hold after it, or nil.
func (s *walk) contentOf(other *access) source {
	whole := other.place
	if s.isOwn() && other.isConcrete() && other.identity == s.own.identity && whole.Size == s.place.Size {
		whole = s.place
	}
	if other.content == nil || !whole.Covers(s.place) || !s.isScalar() {
		return nil
	}
	// A store with another tag gives the memory a new type, even with the same value.
	if s.access.Write && !other.site.At.Tag.Equal(s.access.At.Tag) {
		return nil
	}
	return partOf(s.job.Func.Target, other.content.Resolved(), whole, s.place)
}

// isScalar fails for the search that a fill makes, which takes only fills as sources.
func (s *walk) isScalar() bool { return s.own.content != nil }

// zeroingSite returns that of the call of calloc whose block the place lies in, or nil.
func (w *forwarder) zeroingSite(place ir.Place) *memssa.Site {
	call := ir.Root(place.Base)
	if place.Offset < 0 || !w.job.World.Models.ReturnsZeros(call) {
		return nil
	}
	return w.memory.Site(call)
}

// leftBy returns what the place holds after a site that does not spare it, or nil.
func (s *walk) leftBy(site *memssa.Site, e effect, versions []memssa.Version) source {
	var found source
	switch {
	case e == coversAll:
		found = s.writtenBy(site)
	case !s.isScalar():
	case e == coversPart:
		found = s.findHalves(site, versions)
	default:
		found = s.findUnchanged(site, versions)
	}
	if found == nil && e == mayWrite {
		s.blocker = cmp.Or(s.blocker, site.At)
	}
	return found
}

func (s *walk) writtenBy(site *memssa.Site) source {
	if other := s.accesses[site.At]; other != nil && other.content != nil {
		return s.contentOf(other)
	}
	d, defines := s.job.World.Models.Definition(site.At)
	switch {
	case d.Byte != nil:
		return filledWith(d.Byte, s.place.Size)
	case !s.isScalar():
		return nil
	case d.Padded != nil:
		return s.inPaddedLiteral(d)
	case d.From != nil:
		return s.findThroughCopy(site, d)
	case !defines && !s.access.Write:
		// A store may not go for what a callee has left: that one may have gone for it.
		return s.storedByCallee(site.At)
	}
	return nil
}

func (s *walk) inPaddedLiteral(d libc.Definition) source {
	size := libc.LiteralSize(d.Padded)
	if size == 0 {
		return nil
	}
	bytes := make([]byte, s.place.Size)
	copy(bytes, d.Padded.Obj.Bytes[min(s.place.Offset-d.Place().Offset, size):size])
	return constant(ir.NumberIn(bytes, s.job.Func.Target.LittleEndian))
}

// findHalves puts the value together from its halves, as they are after a site.
func (s *walk) findHalves(site *memssa.Site, versions []memssa.Version) source {
	after := aliasoracle.Point{Block: site.Block, Index: site.Index + 1}
	half := s.place
	half.Size /= 2
	first := s.narrowed(half).find(after, slices.Clone(versions))
	if first == nil {
		return nil
	}
	half.Offset += half.Size
	second := s.narrowed(half).find(after, slices.Clone(versions))
	switch {
	case second == nil:
		return nil
	case s.job.Func.Target.LittleEndian:
		return joinHalves(first, second, s.place.Size)
	}
	return joinHalves(second, first, s.place.Size)
}

// findUnchanged passes a store that may be to the place, if it stores what is there. Both must be aligned, so that they cannot overlap in part.
func (s *walk) findUnchanged(site *memssa.Site, versions []memssa.Version) source {
	store := s.accesses[site.At]
	if store == nil || !s.isOwn() || s.access.Write || !site.At.Aligned || !s.access.At.Aligned || store.place.Size != s.place.Size {
		return nil
	}
	content := store.content.Resolved()
	if !s.index.held[holding{s.place, content}] {
		return nil
	}
	before := slices.Clone(versions)
	s.stepOver(site, before)
	s.left--
	found := s.find(pointOf(site), before)
	if found == nil {
		return nil
	}
	stored := partOf(s.job.Func.Target, content, s.place, s.place)
	s.claims = append(s.claims, claim{found, stored, s.place.Size})
	return stored
}

// findThroughCopy returns what the source of a copy held.
func (s *walk) findThroughCopy(site *memssa.Site, d libc.Definition) source {
	op, f := site.At, s.job.Func
	// The copy of a struct may yet be split into its members, and lose the padding.
	if s.access.Write && op.Op == ir.OpMemCopy && op.Type != nil {
		return nil
	}
	offset := s.place.Offset - d.Place().Offset
	from := ir.Place{Address: ir.Split(d.From), Size: s.place.Size}
	from.Offset += offset
	if c := f.ReadOnlyValue(from, ir.IntKind(from.Size, false)); c != nil {
		return constantOf(c.Bits(), from.Size)
	}
	s.left--
	origin := s.walkOf(s.view.SourceOf(op), from)
	origin.isTranslated = origin.isTranslated || s.isTranslated
	if found := origin.find(pointOf(site), s.memory.Before(origin.access)); found != nil {
		return found
	}
	// A load of the source gains only if the copy can then go, and only where no pass has split the local.
	isAligned := op.Op == ir.OpMemCopy && op.Type != nil && s.access.At.Aligned
	mayLoad := s.scope == moving && s.isOwn() && !s.access.Write && !s.hopeful
	if mayLoad && s.index.isTemporary(d.To) && (f.Target.Unaligned || isAligned) {
		return copied{op, d.From, offset}
	}
	return nil
}
