package gotree

import "go/token"

func visitAll[N Node](nodes []N, visit func(Node)) {
	for _, n := range nodes {
		visit(n)
	}
}

// walk visits the nodes and all below them, each before its children.
func walk[N Node](nodes []N, visit func(Node)) {
	var descend func(Node)
	descend = func(n Node) {
		if n != nil {
			visit(n)
			n.eachChild(descend)
		}
	}
	visitAll(nodes, descend)
}

// Reads counts the uses of each name as Go does when it looks for unused variables:
// to be assigned as a whole is no use.
func Reads(list []Stmt) map[Name]int {
	reads := map[Name]int{}
	walk(list, func(n Node) {
		switch n := n.(type) {
		case Name:
			reads[n]++
		case Assignment:
			for _, place := range n.Left {
				if name, ok := place.(Name); ok && (n.Op == token.ASSIGN || n.Op == token.DEFINE) {
					reads[name]--
				}
			}
		}
	})
	return reads
}
