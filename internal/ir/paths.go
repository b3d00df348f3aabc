package ir

// PathEnds is a set of the ways in which paths from the entry end.
type PathEnds uint8

// The ways. A path that loops for ever has none.
const (
	PathMeets   PathEnds = 1 << iota // at an operation that was looked for
	PathFails                        // at an operation that must not come first
	PathReturns                      // at a return
	PathHalts                        // at an Unreachable exit
)

// FollowPaths follows each path from the entry up to the first operation for which judge
// returns PathMeets or PathFails, and not zero. It stops once a path fails or returns.
func (f *Func) FollowPaths(judge func(*Value) PathEnds) PathEnds {
	return f.FollowPathsUnlessNull(nil, judge)
}

// FollowPathsUnlessNull is FollowPaths without the branches that are taken only if the pointer is null.
func (f *Func) FollowPathsUnlessNull(pointer *Value, judge func(*Value) PathEnds) PathEnds {
	var ends PathEnds
	seen := make([]bool, f.NumBlocks())
	work := []*Block{f.Entry()}
	for len(work) > 0 && ends&(PathFails|PathReturns) == 0 {
		b := work[0]
		work = work[1:]
		if seen[b.ID] {
			continue
		}
		seen[b.ID] = true
		end := b.pathEnd(judge)
		if end == 0 {
			work = append(work, b.succsUnlessNull(pointer)...)
		}
		ends |= end
	}
	return ends
}

// pathEnd returns how a path ends in b, or zero if it goes on.
func (b *Block) pathEnd(judge func(*Value) PathEnds) PathEnds {
	for _, v := range b.Values {
		if end := judge(v); end != 0 {
			return end
		}
	}
	switch b.Exit {
	case Return:
		return PathReturns
	case Unreachable:
		return PathHalts
	}
	return 0
}

func (b *Block) succsUnlessNull(pointer *Value) []*Block {
	switch {
	case b.Exit != If || !b.Control.TestsZero() || b.Control.Args[0] != pointer:
		return b.Succs
	case b.Control.Op == OpNe:
		return b.Succs[:1]
	}
	return b.Succs[1:]
}
