package bind

import (
	"go/scanner"
	"go/token"
	"go/types"
	"strings"
	"unicode"
	"unicode/utf8"
)

// names is those that a scope has.
type names map[string]bool

func reserved(list string) names {
	taken := names{}
	for name := range strings.FieldsSeq(list) {
		taken[name] = true
	}
	return taken
}

// fresh adds underscores to a name that is taken, or that is Go's own.
func (taken names) fresh(name string) string {
	for taken[name] || token.IsKeyword(name) || types.Universe.Lookup(name) != nil {
		name += "_"
	}
	taken[name] = true
	return name
}

// constantName changes no more than it must to export a name.
func constantName(inC string) string {
	name := strings.TrimLeft(strings.Map(identifierRune, inC), "_")
	name = withFirst(unicode.ToUpper, name)
	if !token.IsExported(name) {
		return "X" + name
	}
	return name
}

// exportedName turns mdb_env_open into MdbEnvOpen. A name in capitals stays, and so do underscores at the end.
func exportedName(inC string) string {
	if strings.ToUpper(inC) == inC {
		return constantName(inC)
	}
	stem := strings.TrimRight(inC, "_")
	var name strings.Builder
	for part := range strings.SplitSeq(stem, "_") {
		if strings.IndexFunc(part, unicode.IsDigit) == 0 && strings.TrimRightFunc(name.String(), unicode.IsDigit) != name.String() {
			// Two numbers stay apart, as in XXH3_64bits.
			name.WriteByte('_')
		}
		name.WriteString(withFirst(unicode.ToUpper, part))
	}
	return constantName(name.String() + inC[len(stem):])
}

// localName never starts with a capital, and so hides none of the package's names.
func localName(inC string) string { return withFirst(unicode.ToLower, exportedName(inC)) }

func identifierRune(r rune) rune {
	if unicode.IsLetter(r) || unicode.IsDigit(r) {
		return r
	}
	return '_'
}

func withFirst(change func(rune) rune, s string) string {
	if s == "" {
		return s
	}
	first, size := utf8.DecodeRuneInString(s)
	return string(change(first)) + s[size:]
}

// words splits srcLen and src_len alike, and returns the parts in lower case.
func words(name string) []string {
	var spaced strings.Builder
	previous := ' '
	for _, r := range name {
		if unicode.IsUpper(r) && unicode.IsLower(previous) || unicode.IsDigit(r) && !unicode.IsDigit(previous) {
			spaced.WriteByte('_')
		}
		spaced.WriteRune(unicode.ToLower(r))
		previous = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return r == '_' })
}

// usesName reports whether Go source has an identifier, outside its comments and strings.
func usesName(source, name string) bool {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(source)), []byte(source), nil, 0)
	for {
		_, kind, text := s.Scan()
		if kind == token.EOF || kind == token.IDENT && text == name {
			return kind != token.EOF
		}
	}
}
