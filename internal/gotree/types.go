package gotree

type arrayType struct {
	primary
	length, element Expr
}

// ArrayOf returns [length]element.
func ArrayOf(length int64, element Expr) Expr {
	return arrayType{length: Int(length), element: element}
}

// SliceOf returns []element.
func SliceOf(element Expr) Expr { return arrayType{element: element} }

func (t arrayType) eachChild(visit func(Node)) { visit(t.element) }

func (t arrayType) print(p *printer) {
	p.write("[")
	if t.length != nil {
		t.length.print(p)
	}
	p.write("]")
	t.element.print(p)
}

// Field is a field of a struct, a parameter or a result. The last two need no name.
type Field struct {
	Name Name
	Type Expr
}

func (f Field) eachChild(visit func(Node)) { visit(f.Type) }

func (f Field) print(p *printer) {
	if f.Name != "" {
		p.write(string(f.Name), " ")
	}
	f.Type.print(p)
}

// StructType is a struct type.
type StructType struct {
	primary
	Fields []Field
}

func (t StructType) eachChild(visit func(Node)) { visitAll(t.Fields, visit) }

func (t StructType) print(p *printer) {
	p.needsFormat = true
	p.write("struct{")
	for i, field := range t.Fields {
		if i > 0 {
			p.write("; ")
		}
		field.print(p)
	}
	p.write("}")
}

// FuncType is the type of a function.
type FuncType struct {
	primary
	Params []Field
	// Result has no type if there is none.
	Result Field
}

func (t FuncType) eachChild(visit func(Node)) {
	visitAll(t.Params, visit)
	visit(t.Result)
}

func (t FuncType) print(p *printer) {
	p.write("func")
	t.printSignature(p)
}

func (t FuncType) printSignature(p *printer) {
	p.write("(")
	printList(p, t.Params)
	p.write(")")
	switch {
	case t.Result.Name != "":
		p.write(" (")
		t.Result.print(p)
		p.write(")")
	case t.Result.Type != nil:
		p.write(" ")
		t.Result.print(p)
	}
}
