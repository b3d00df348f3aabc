package language

import (
	"maps"
	"regexp"
	"slices"
	"strings"
)

// family is a list of identifiers that mean something in the generated Go.
type family struct {
	feature feature
	names   string
}

func hostileFamilies() []family {
	return []family{
		{"Go's keywords", "chan defer fallthrough func go import interface map package range select type var"},
		{"Go's types", "any bool byte comparable complex128 error float32 float64 int8 int16 int32 int64 rune string uint uint8 uint16 uint32 uint64 uintptr"},
		{"Go's predeclared names", "append cap clear copy delete false imag init iota len make max min new nil panic print println real recover true _"},
		{"imports", "atomic binary bits libc math os reflect runtime sync unsafe"},
		{"ccgo's locals", "tls bp va r v1 v2 p1 _1 _2 argc argv cgtls cgbp ppint32 iqlibc Xmain x_main main1"},
		{"levcc's locals", "mark frames armed args p t t1 t2 t3 n1 i1 loop loop1 done next result"},
		{"helpers", "__ccgo_ts __ccgo_ts1 __ccgo_fp __ccgo_up __ccgo_align __ccgo0 __levcc_pointer __levcc_func __levcc_string __levcc_va __levcc_move __levcc_stack"},
		{"letters beyond Go's", "a$b a_b $ café 名前"},
	}
}

// placeholder matches, in a scene, @name for an identifier of file scope and #name for any other.
const placeholder = `[@#][a-z]+\b`

// nameProgram writes a program of fixed scenes, whose identifiers are random.
type nameProgram struct {
	*generator
	pool []string
	// atFileScope lists the identifiers that no later scene may declare there.
	atFileScope []string
}

func writeNames(g *generator) {
	p := &nameProgram{generator: g}
	for p.pool == nil {
		clear(g.features)
		for _, f := range hostileFamilies() {
			if g.uses(f.feature) {
				p.pool = append(p.pool, strings.Fields(f.names)...)
			}
		}
	}
	if g.uses("prefixes") {
		g.flags = strings.Fields("--prefix-external=X --prefix-typename=T --prefix-field=F --prefix-static-internal=_")
	}
	shared := map[string]string{}
	g.declare(p.fill(sharedScene, shared))
	// The shared function's parameter is out of scope from here on.
	delete(shared, "#n")
	scenes := nameScenes()
	g.Shuffle(len(scenes), func(i, j int) { scenes[i], scenes[j] = scenes[j], scenes[i] })
	if g.uses("shadowing after use") {
		scenes[0] = shadowingScene
	}
	for _, scene := range scenes[:4] {
		names := maps.Clone(shared)
		g.declare(p.fill(scene, names))
		g.run(p.fill("SHOW_NUMBER(@entry(@count % 3 + 2)); SHOW_NUMBER(@count + *@cursor);", names))
	}
	// It comes last, so that it may also be the name of anything else.
	g.declare("#define " + g.one(p.pool...) + " 7")
}

// fill replaces the placeholders of a scene, and notes the new ones in names.
func (p *nameProgram) fill(scene string, names map[string]string) string {
	return regexp.MustCompile(placeholder).ReplaceAllStringFunc(scene, func(key string) string {
		if key == "#include" {
			return key
		}
		if names[key] != "" {
			return names[key]
		}
		taken := slices.Collect(maps.Values(names))
		if key[0] == '@' {
			names[key] = p.identifier(slices.Concat(taken, p.atFileScope))
			p.atFileScope = append(p.atFileScope, names[key])
		} else {
			names[key] = p.identifier(taken)
		}
		return names[key]
	})
}

// identifier returns a hostile name that is not taken, or else a harmless one.
func (p *nameProgram) identifier(taken []string) string {
	name := p.one(p.pool...)
	if len(p.atFileScope) > 0 && p.sometimes("derived names", 30) {
		// These are the names that a compiler makes of another, to tell the two apart.
		pattern := p.one("*1", "*2", "*_", "*_1", "_*", "X*", "x_*", "T*", "F*", "*__levcc", "*__ccgo_gp")
		derived := strings.Replace(pattern, "*", p.one(p.atFileScope...), 1)
		// Two underscores may start one of gcc's keywords, such as __real.
		if !strings.HasPrefix(derived, "__") {
			name = derived
		}
	}
	// Even a fresh name may have been derived before, as plain11 from plain1.
	for slices.Contains(taken, name) {
		name = p.fresh("plain")
	}
	return name
}
