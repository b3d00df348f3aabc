package pta

// Unknown code may step from any member to the others, so what it gets escapes whole. The
// library does not, where it takes a lock or a stream's buffer, and never hands the pointer
// back. There only those bytes escape: the pointers in them get out, they read as Unknown, and
// unknown code may touch them at any time. No Unknown pointer leads to the object.

import "github.com/levcc/levcc/internal/ir"

// escapeBytes lets size bytes at addr escape.
func (b *builder) escapeBytes(addr *ir.Value, size int64) {
	b.writeBytes(addr, size)
	at := b.accessAt(addr, size, false)
	b.load(Operand{}, at, size)
	b.escapedBytes = append(b.escapedBytes, Access{Addr: at, Size: size})
}

// outsideFootprint returns the memory that unknown code can reach by itself.
func (t *EffectTable) outsideFootprint() *Footprint {
	r, all := t.result, &Footprint{}
	all.Merge(t.Footprint(r.Sets[Source], 1))
	for _, a := range r.escapedBytes {
		all.Merge(t.Footprint(r.Sets[a.Addr], a.Size))
	}
	return all
}
