package language

import "fmt"

// cleanups puts the attribute cleanup at any position of a declaration.
func (p attributeProgram) cleanups() {
	definition := p.place("cleanup(release)", "@signed @int @a@ = 1, @b@ = 2;")
	if p.uses("cleanups of pointers") {
		definition = p.place("cleanup(release_text)", `@const @char @*@a@ = "a", @*b@ = "b";`)
	}
	p.run("{", definition, "SHOW_NUMBER(1);", "}", "SHOW_NUMBER(2);")
}

// cleanupPaths writes a function that leaves the scopes of cleanups in every way, and
// calls it with arguments that take different ways.
func (p attributeProgram) cleanupPaths() {
	name := p.fresh("paths")
	exits := []string{"goto done;", "return n++;"}
	p.declare(fmt.Sprintf("static int %s(int n) {\n%s\n%s\ndone: return -n;\n}", name, p.guard(), p.scope(3, exits)))
	p.run(fmt.Sprintf("for (int n = 0; n < 5; n++) SHOW_NUMBER(%s(n));", name))
}

// guard declares a variable whose cleanup prints a number of its own.
func (p attributeProgram) guard() string {
	name := p.fresh("guard")
	return fmt.Sprintf("int %s %s = %d;", name, p.spell("cleanup(release)"), p.lastSerial)
}

// scope returns a block, which may end early by any of the exits.
func (p attributeProgram) scope(depth int, exits []string) string {
	text := "{\n"
	for range 2 + p.IntN(3) {
		text += p.scopeStatement(depth, exits) + "\n"
	}
	return text + "}"
}

func (p attributeProgram) scopeStatement(depth int, exits []string) string {
	switch {
	case p.chance(35):
		return p.guard()
	case depth == 0 || p.chance(40):
		return fmt.Sprintf("if (++n %% %d == 0) %s", 2+p.IntN(4), p.one(exits...))
	}
	with := func(more ...string) []string { return append(more, exits...) }
	switch p.IntN(4) {
	case 0:
		counter := "int i = 0"
		if p.uses("cleanups of counters") {
			counter = p.place("cleanup(release)", "@int @i@ = 0")
		}
		return fmt.Sprintf("for (%s; i < 2; i++) %s", counter, p.scope(depth-1, with("break;", "continue;")))
	case 1:
		return fmt.Sprintf("switch (n & 1) { case 0: %s default: SHOW_NUMBER(n); }", p.scope(depth-1, with("break;")))
	case 2:
		label := p.fresh("after")
		return fmt.Sprintf("%s %s: SHOW_NUMBER(n);", p.scope(depth-1, with("goto "+label+";")), label)
	}
	return p.scope(depth-1, exits)
}
