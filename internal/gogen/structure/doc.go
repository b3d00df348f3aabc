// Package structure recovers ifs, loops and switches from the control-flow graph of one function.
//
// It lays the blocks out along the dominator tree. A block with one way in stands where that
// edge leaves; any other follows its dominator, or the loop that it leaves. An edge that is no
// fall-through, break or continue is a goto, and never leads into braces.
//
// Past a limit of nesting, the blocks are one flat list with gotos.
package structure
