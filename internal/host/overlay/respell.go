package overlay

import (
	"bytes"
	"regexp"
	"slices"
)

// respell rewrites what gcc's preprocessor takes and cc's does not, and keeps the line numbers.
func respell(text []byte) []byte {
	if hasAny(text, "\\ ", "\\\t") {
		// A blank may follow the backslash that continues a line.
		text = regexp.MustCompile(`\\[ \t]+(\r?\n)`).ReplaceAll(text, []byte(`\$1`))
	}
	if !hasAny(text, "<:", "<%", "%:", "__has_builtin", "__has_attribute") {
		return text
	}
	text = slices.Clone(text)
	scoped := regexp.MustCompile(`^__has_attribute\s*\(\s*(\w+)(::)`)
	// word is the last token that is no space or parenthesis.
	var word string
	for rest := text; len(rest) > 0; rest = rest[tokenLength(rest):] {
		replaceDigraph(rest)
		token := string(rest[:tokenLength(rest)])
		switch {
		case token == "__has_builtin" && (word == "defined" || word == "ifdef" || word == "ifndef"):
			// cc answers __has_builtin, but denies that it does. It admits to __has_include.
			copy(rest, "__has_include")
		case token == "__has_attribute":
			removeScope(rest, scoped.FindSubmatchIndex(rest))
		}
		if token != "(" && token[0] > ' ' {
			word = token
		}
	}
	return text
}

func hasAny(text []byte, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return bytes.Contains(text, []byte(part)) })
}

func replaceDigraph(text []byte) {
	for _, digraph := range [...][2]string{{"%:%:", "##  "}, {"%:", "# "}, {"<:", "[ "}, {":>", "] "}, {"<%", "{ "}, {"%>", "} "}} {
		if text[0] == digraph[0][0] && bytes.HasPrefix(text, []byte(digraph[0])) {
			copy(text, digraph[1])
		}
	}
}

// removeScope makes one name of gnu::packed, and an unknown one of any other scope's. match locates the scope and its colons.
func removeScope(text []byte, match []int) {
	if match == nil {
		return
	}
	scope, colons := text[match[2]:match[3]], text[match[4]:match[5]]
	copy(colons, "__")
	if string(scope) == "gnu" || string(scope) == "__gnu__" {
		copy(text[match[2]:], bytes.Repeat([]byte(" "), len(scope)+len(colons)))
	}
}
