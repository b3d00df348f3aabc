// Package assembly reads the few kinds of asm template that mean the same in Go: hints,
// barriers, and single common instructions.
package assembly

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Kind is what a template does.
type Kind uint8

// The kinds. Those from ReverseBytes on compute one result.
const (
	Unknown Kind = iota
	// Hint only aligns code or prefetches.
	Hint
	// Barrier orders accesses, waits, or does nothing.
	Barrier
	// Identify asks the processor what it can do.
	Identify
	Trap
	ReverseBytes
	RotateLeft
	RotateRight
	// HighestBit and LowestBit find the number of a bit that is set.
	HighestBit
	LowestBit
)

// Operand is one of an asm statement's, or a number.
type Operand struct {
	// Name is what follows the percent sign: a position, or a name without its brackets. It is "" for a number.
	Name   string
	Number int64
}

// CountRegister stands for the operand that is in x86's register cl.
const CountRegister = "%cl"

// Meaning is what a template does.
type Meaning struct {
	Kind                  Kind
	Result, Source, Count Operand
	// Size is that of the result in bytes, or 0 if the operand's type decides.
	Size int64
}

// instruction is a mnemonic and its operands, in lower case.
type instruction struct {
	name     string
	operands []string
}

// Read returns the meaning of a template for a GOARCH.
func Read(template, goarch string) Meaning {
	isX86 := goarch == "amd64" || goarch == "386"
	var work []instruction
	idle := Hint
	for _, in := range split(template, isX86) {
		switch {
		case in.isBarrier():
			idle = Barrier
		case !in.isHint():
			work = append(work, in)
		}
	}
	switch {
	case len(work) == 0:
		return Meaning{Kind: idle}
	case isX86 && identifies(work):
		return Meaning{Kind: Identify}
	case len(work) > 1:
		return Meaning{}
	case work[0].matches(`ud2|int3|int \$(0x0?)?3|brk .*|udf .*|bkpt.*|ebreak|trap`):
		return Meaning{Kind: Trap}
	case isX86:
		return work[0].onX86()
	case goarch == "arm" || goarch == "arm64":
		return work[0].onARM(goarch)
	}
	return Meaning{}
}

func split(template string, isX86 bool) []instruction {
	comments := `(?s)/\*.*?\*/|//[^\n]*|(?m:^\s*#[^\n]*)`
	if isX86 {
		comments += `|#[^\n]*`
		// Of two dialects in braces, the first is gcc's default.
		template = regexp.MustCompile(`\{([^|}]*)(\|[^}]*)?\}`).ReplaceAllString(template, "$1")
	}
	template = regexp.MustCompile(comments).ReplaceAllString(template, "")
	// A prefix belongs to the instruction after it.
	template = regexp.MustCompile(`\b(lock|rep)[\s;]+`).ReplaceAllString(template, "${1}_")
	var list []instruction
	for _, line := range strings.FieldsFunc(template, func(c rune) bool { return c == ';' || c == '\n' }) {
		words := strings.Fields(line)
		if len(words) > 0 {
			operands := strings.FieldsFunc(strings.Join(words[1:], ""), func(c rune) bool { return c == ',' })
			list = append(list, instruction{strings.ToLower(words[0]), operands})
		}
	}
	return list
}

// matches reports whether the whole instruction, with one space and no others, fits a pattern.
func (in instruction) matches(pattern string) bool {
	return regexp.MustCompile(`^(` + pattern + `)$`).MatchString(strings.TrimSpace(in.name + " " + strings.Join(in.operands, ",")))
}

func (in instruction) isHint() bool {
	return in.matches(`\.(p2align|balign|align) .*|prefetch\w* .*|prfm .*|pldw? .*|vzeroupper|emms|endbr(32|64)`)
}

func (in instruction) isBarrier() bool {
	return in.matches(`nop|pause|rep_nop|yield|[lms]fence|lock_(add|or)[lq]? \$0(x0)?,-?\d*\(%%?[er]sp\)|` +
		`(dmb|dsb|isb|fence|dbar)( .*)?|sync|lwsync|hwsync|isync|eieio|or (27,27,27|1,1,1|2,2,2|31,31,31)`)
}

// identifies reports whether the instructions are cpuid or xgetbv, and the moves between registers that go with them.
func identifies(list []instruction) bool {
	const register = `(%%[a-z]+|%[kq]?(\d|\[\w+\]))`
	asks := func(in instruction) bool { return in.matches(`cpuid|xgetbv|\.byte 0x0?f,0x0?1,0xd0`) }
	doesMore := func(in instruction) bool {
		return !asks(in) && !in.matches(`(mov|xchg|xor)[lq]? `+register+`,`+register+`|(push|pop)[lq]? %%[a-z]+`)
	}
	return slices.ContainsFunc(list, asks) && !slices.ContainsFunc(list, doesMore)
}

// operand reads %0, %k1, %[name] or a number, and returns the letter that picks a part of a register.
func operand(text string) (o Operand, modifier string, ok bool) {
	parts := regexp.MustCompile(`^%([a-z]?)(?:(\d+)|\[(\w+)\])$`).FindStringSubmatch(text)
	if parts != nil {
		return Operand{Name: parts[2] + parts[3]}, parts[1], true
	}
	if text == "%%cl" {
		return Operand{Name: CountRegister}, "", true
	}
	number, err := strconv.ParseInt(strings.TrimLeft(text, "$#"), 0, 64)
	return Operand{Number: number}, "", err == nil && strings.ContainsAny(text[:1], "$#")
}

// readOperands returns nil unless it knows them all.
func (in instruction) readOperands() (list []Operand, modifiers []string) {
	for _, text := range in.operands {
		o, modifier, ok := operand(text)
		if !ok {
			return nil, nil
		}
		list = append(list, o)
		modifiers = append(modifiers, modifier)
	}
	return list, modifiers
}

// onX86 reads the order of AT&T, in which the result comes last.
func (in instruction) onX86() Meaning {
	operands, modifiers := in.readOperands()
	parts := regexp.MustCompile(`^(bswap|rol|ror|bsr|bsf|xchg)([bwlq]?)$`).FindStringSubmatch(in.name)
	if parts == nil || len(operands) == 0 {
		return Meaning{}
	}
	last := len(operands) - 1
	m := Meaning{Result: operands[last], Source: operands[last], Count: Operand{Number: 1}}
	sizes := map[string]int64{"b": 1, "w": 2, "l": 4, "k": 4, "q": 8}
	m.Size = max(sizes[parts[2]], sizes[modifiers[last]])
	switch name := parts[1]; {
	case name == "xchg" && last == 1 && operands[0] == operands[1] && (modifiers[0]+modifiers[1] == "bh" || modifiers[0]+modifiers[1] == "hb"):
		m.Kind = ReverseBytes
		m.Size = 2
	case name == "xchg" || last > 1 || slices.Contains(modifiers, "h"):
	case name == "bswap" && last == 0:
		m.Kind = ReverseBytes
	case name == "rol" || name == "ror":
		m.Kind = RotateLeft
		if name == "ror" {
			m.Kind = RotateRight
		}
		if last == 1 {
			m.Count = operands[0]
		}
	case name == "bsr" && last == 1:
		m.Kind = HighestBit
		m.Source = operands[0]
	case name == "bsf" && last == 1:
		m.Kind = LowestBit
		m.Source = operands[0]
	}
	return m
}

func (in instruction) onARM(goarch string) Meaning {
	operands, modifiers := in.readOperands()
	if len(operands) < 2 {
		return Meaning{}
	}
	m := Meaning{Result: operands[0], Source: operands[1], Size: 4}
	if goarch == "arm64" && modifiers[0] != "w" {
		m.Size = 8
	}
	switch {
	case in.name == "rev" && len(operands) == 2:
		m.Kind = ReverseBytes
	case in.name == "ror" && len(operands) == 3:
		m.Kind = RotateRight
		m.Count = operands[2]
	}
	return m
}
