package pta

import "github.com/levcc/levcc/internal/ir"

// column is the pointers that a static initializer puts at one offset in the elements
// of an array, which are one location. Stored one by one, each would make a new set, and
// so take memory with the square of the table's size.
type column struct {
	addr     Node
	last     *ir.Value
	pointers []Node
}

type columnKey struct {
	array  ObjID
	offset int64
}

// addToColumn reports whether it has taken care of the store v to addr.
func (b *builder) addToColumn(v *ir.Value, addr Node) bool {
	at := ir.Split(v.Args[0])
	if !b.proc.isInitializer() || len(b.f.Blocks) > 1 || v.Args[1].Kind != ir.Ptr || at.Base.Op != ir.OpAddr {
		return false
	}
	array := b.object(at.Base.Obj)
	period := b.Region(b.Space.Start(array)).Period
	if period == 0 {
		return false
	}
	key := columnKey{array, at.Offset % period}
	c := b.columnsByKey[key]
	if c == nil {
		c = &column{addr: addr}
		b.columnsByKey[key] = c
		b.columns = append(b.columns, c)
	}
	c.last = v
	c.pointers = append(c.pointers, b.node(v.Args[1]))
	return true
}

func (b *builder) storeColumns() {
	for _, c := range b.columns {
		b.at = c.last
		b.emit(Stmt{Op: Store, Dst: c.addr, Src: b.joined(c.pointers), Size: b.word, Weak: true})
	}
}

// joined returns a node with the targets of all the nodes, by way of a balanced tree.
func (b *builder) joined(nodes []Node) Node {
	if len(nodes) == 1 {
		return nodes[0]
	}
	left, right := b.joined(nodes[:len(nodes)/2]), b.joined(nodes[len(nodes)/2:])
	n := b.newNode()
	b.emit(Stmt{Op: Copy, Dst: n, Src: left})
	b.emit(Stmt{Op: Copy, Dst: n, Src: right})
	return n
}

func (p *Proc) isInitializer() bool { return p.Func.Unit != nil && p.Func.Unit.Init == p.Func }
