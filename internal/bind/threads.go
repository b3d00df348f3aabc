package bind

import (
	"go/ast"

	"github.com/levcc/levcc/internal/graph"
)

// findThreadUsers returns the functions that do more with their first parameter than hand it to one that does no more.
func findThreadUsers(file *ast.File) map[string]bool {
	declared := map[string]*ast.FuncDecl{}
	for _, d := range file.Decls {
		if function, ok := d.(*ast.FuncDecl); ok && function.Recv == nil {
			declared[function.Name.Name] = function
		}
	}
	var found []string
	callers := graph.Edges[string]{}
	for name, function := range declared {
		callees, doesMore := threadUses(function, declared)
		if doesMore {
			found = append(found, name)
		}
		for _, callee := range callees {
			callers.Add(callee, name)
		}
	}
	return callers.Reachable(found)
}

// threadUses returns the declared functions to which one passes its first parameter first, and whether it has other uses.
func threadUses(function *ast.FuncDecl, declared map[string]*ast.FuncDecl) (callees []string, doesMore bool) {
	parameters := function.Type.Params.List
	if len(parameters) == 0 || len(parameters[0].Names) == 0 || function.Body == nil {
		return nil, true
	}
	isThread := func(n ast.Node) bool {
		name, ok := n.(*ast.Ident)
		return ok && name.Name == parameters[0].Names[0].Name
	}
	uses := 0
	for n := range ast.Preorder(function.Body) {
		if isThread(n) {
			uses++
		}
		call, isCall := n.(*ast.CallExpr)
		if !isCall || len(call.Args) == 0 || !isThread(call.Args[0]) {
			continue
		}
		if callee, ok := call.Fun.(*ast.Ident); ok && declared[callee.Name] != nil {
			callees = append(callees, callee.Name)
		}
	}
	return callees, uses > len(callees)
}
