package overlay

import (
	"bytes"
	"regexp"
	"slices"
)

// respelling replaces what a pattern matches, in a file that has one of the hints.
type respelling struct {
	hints                []string
	pattern, replacement string
}

// respell rewrites what gcc's preprocessor takes and cc's does not, and keeps the line numbers.
func respell(text []byte) []byte {
	for _, r := range []respelling{
		// A blank may follow the backslash that continues a line.
		{[]string{"\\ ", "\\\t"}, `\\[ \t]+(\r?\n)`, `\$1`},
		// cc answers __has_builtin, but denies that it does. It admits to __has_include.
		{[]string{"__has_builtin"}, `(?m)((?:^[ \t]*#[ \t]*ifn?def|\bdefined)[ \t(]+)__has_builtin\b`, "${1}__has_include"},
		// The usual use of __VA_OPT__ has an older spelling.
		{[]string{"__VA_OPT__"}, `\b__VA_OPT__[ \t]*\([ \t]*,[ \t]*\)([ \t]*(?:\\\r?\n[ \t]*)?)__VA_ARGS__\b`, ", ##${1}__VA_ARGS__"},
	} {
		if hasAny(text, r.hints...) {
			text = regexp.MustCompile(r.pattern).ReplaceAll(text, []byte(r.replacement))
		}
	}
	if hasAny(text, "<:", "<%", "%:") {
		return withoutDigraphs(text)
	}
	return text
}

func hasAny(text []byte, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return bytes.Contains(text, []byte(part)) })
}

func withoutDigraphs(text []byte) []byte {
	digraphs := [][2]string{{"%:%:", "##  "}, {"%:", "# "}, {"<:", "[ "}, {":>", "] "}, {"<%", "{ "}, {"%>", "} "}}
	text = slices.Clone(text)
	for rest := text; len(rest) > 0; rest = rest[tokenLength(rest):] {
		for _, digraph := range digraphs {
			if bytes.HasPrefix(rest, []byte(digraph[0])) {
				copy(rest, digraph[1])
			}
		}
	}
	return text
}
