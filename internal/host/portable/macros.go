package portable

import (
	"maps"
	"regexp"
	"slices"
	"strings"
)

// Macros holds what follows the name in each #define: parameters, if any, a space and the body.
type Macros map[string]string

// ParseMacros reads what a compiler prints under -dM.
func ParseMacros(text string) Macros {
	macros := Macros{}
	for line := range strings.Lines(text) {
		definition, ok := strings.CutPrefix(strings.TrimSpace(line), "#define ")
		if ok {
			definition += " "
			end := strings.IndexAny(definition, "( ")
			macros[definition[:end]] = strings.TrimRight(definition[end:], " ")
		}
	}
	return macros
}

// Has reports whether the macro is defined.
func (m Macros) Has(name string) bool {
	_, defined := m[name]
	return defined
}

// String returns the definitions as C.
func (m Macros) String() string {
	var text strings.Builder
	for _, name := range slices.Sorted(maps.Keys(m)) {
		text.WriteString("#define " + name + m[name] + "\n")
	}
	return text.String()
}

// Changes returns the names of the macros that must go, and the macros that must then come, to turn m into goal.
func (m Macros) Changes(goal Macros) (removed []string, added Macros) {
	added = maps.Clone(goal)
	for _, name := range slices.Sorted(maps.Keys(m)) {
		if goal.Has(name) && goal[name] == m[name] {
			delete(added, name)
		} else {
			removed = append(removed, name)
		}
	}
	return removed, added
}

// remove deletes the macros whose whole names match.
func (m Macros) remove(pattern string) {
	whole := regexp.MustCompile("^(" + pattern + ")$")
	maps.DeleteFunc(m, func(name, _ string) bool { return whole.MatchString(name) })
}

// define takes a list of NAME and NAME=VALUE.
func (m Macros) define(list string) {
	for item := range strings.FieldsSeq(list) {
		name, value, hasValue := strings.Cut(item, "=")
		if !hasValue {
			value = "1"
		}
		m[name] = " " + value
	}
}

// extensionMacros promise vector and other special instructions, or clang's blocks.
const extensionMacros = `__(MMX|SSE|SSSE|AVX|FXSR|XSAVE|3dNOW|FMA|F16C|XOP|AES|PCLMUL|SHA|BMI|POPCNT|LZCNT|CRC32|ADX|AMX|GFNI|VAES|VPCLMUL|RDRND|RDSEED)\w*__|` +
	`__ARM_NEON\w*|__AARCH64_SIMD__|__ARM_FEATURE_(CRC32|CRYPTO|AES|SHA|SM|SVE|DOTPROD|SIMD32|DSP|QRDMX|FP16_|MATMUL|BF16)\w*|` +
	`__(ALTIVEC|APPLE_ALTIVEC|VSX|VEC|VX|POWER\d+_VECTOR|CRYPTO)__|__riscv_(v|vector|v_\w+|zv\w+)|__loongarch_(sx|asx|simd\w*)|__mips_msa\w*|__BLOCKS__`

// WithoutExtensions returns the macros of the same machine without its special instructions.
func (m Macros) WithoutExtensions() Macros {
	plain := maps.Clone(m)
	plain.remove(extensionMacros)
	return plain
}
