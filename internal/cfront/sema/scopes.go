package sema

import (
	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
)

// scope is the names of a file, a block or a prototype.
type scope struct {
	outer *scope
	// visible is the nearest outer scope that declares anything, or the file's. Only the innermost
	// scope gains names, so look-ups need not visit each of a long chain of else if.
	visible *scope
	names   map[string]binding
	tags    map[string]*ctypes.Type
	// labels holds those that __label__ declares.
	labels map[string]*tree.Label
	// isPrototype marks the scope of a parameter list.
	isPrototype bool
}

// binding is what an ordinary identifier means. One of its fields is set.
type binding struct {
	symbol     *tree.Symbol
	typedef    *ctypes.Type
	enumerator *ctypes.Enumerator
}

func (c *checker) atFileScope() bool { return c.scope.outer == nil }

func (c *checker) openScope() {
	outer, visible := c.scope, c.scope
	if !c.atFileScope() && outer.names == nil && outer.tags == nil && outer.labels == nil {
		visible = outer.visible
	}
	c.scope = &scope{outer: outer, visible: visible}
}

func (c *checker) closeScope() { c.scope = c.scope.outer }

func (s *scope) bind(name string, meaning binding) {
	if s.names == nil {
		s.names = map[string]binding{}
	}
	s.names[name] = meaning
}

func (s *scope) bindTag(tag string, t *ctypes.Type) {
	if s.tags == nil {
		s.tags = map[string]*ctypes.Type{}
	}
	s.tags[tag] = t
}

func (s *scope) lookUp(name string) binding {
	for ; s != nil; s = s.visible {
		meaning, ok := s.names[name]
		if ok {
			return meaning
		}
	}
	return binding{}
}

func (s *scope) lookUpTag(tag string) *ctypes.Type {
	for ; s != nil; s = s.visible {
		if s.tags[tag] != nil {
			return s.tags[tag]
		}
	}
	return nil
}

// bindNew declares a name that the scope must not have yet.
func (c *checker) bindNew(token int, meaning binding) {
	name := c.Text(token)
	if c.scope.names[name] != (binding{}) {
		c.fail(token, "redeclaration of "+quoted(name))
	}
	c.scope.bind(name, meaning)
}

// taggedType returns the type that a tag names, which fresh makes if there is none. A
// definition, or a declaration of the tag alone, looks only at the innermost scope.
func (c *checker) taggedType(token int, kind ctypes.Kind, onlyHere bool, fresh func() *ctypes.Type) *ctypes.Type {
	tag := c.Text(token)
	t := c.scope.tags[tag]
	if !onlyHere {
		t = c.scope.lookUpTag(tag)
	}
	if t == nil {
		t = fresh()
		c.scope.bindTag(tag, t)
	}
	if t.Kind != kind {
		c.fail(token, quoted(tag)+" is already the tag of "+spelled(t))
	}
	return t
}
