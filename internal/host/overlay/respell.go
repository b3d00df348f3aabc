package overlay

import (
	"bytes"
	"regexp"
	"slices"
)

// respell rewrites what gcc's preprocessor takes and cc's does not, and keeps the line numbers.
func respell(text []byte) []byte {
	if bytes.Contains(text, []byte("\\ ")) || bytes.Contains(text, []byte("\\\t")) {
		// A blank may follow the backslash that continues a line.
		text = regexp.MustCompile(`\\[ \t]+(\r?\n)`).ReplaceAll(text, []byte(`\$1`))
	}
	text = slices.Clone(text)
	// word is the last token that is no space or parenthesis.
	var word []byte
	for rest := text; len(rest) > 0; {
		replaceDigraph(rest)
		token := rest[:tokenLength(rest)]
		switch {
		case token[0] == '\'' && (len(token) == 1 || token[len(token)-1] != '\''):
			// An apostrophe may stand in text that #if skips. A stray character is as wrong anywhere else.
			token[0] = '`'
			token = token[:1]
		case string(token) == "__has_builtin" && slices.Contains([]string{"defined", "ifdef", "ifndef"}, string(word)):
			// cc answers __has_builtin, but denies that it does. It admits to __has_include.
			copy(token, "__has_include")
		case string(token) == "__has_attribute":
			removeScope(rest, regexp.MustCompile(`^__has_attribute\s*\(\s*(\w+)(::)`).FindSubmatchIndex(rest))
		}
		if token[0] != '(' && token[0] > ' ' {
			word = token
		}
		rest = rest[len(token):]
	}
	return text
}

func replaceDigraph(text []byte) {
	if text[0] != '%' && text[0] != '<' && text[0] != ':' {
		return
	}
	for _, digraph := range [...][2]string{{"%:%:", "##  "}, {"%:", "# "}, {"<:", "[ "}, {":>", "] "}, {"<%", "{ "}, {"%>", "} "}} {
		if bytes.HasPrefix(text, []byte(digraph[0])) {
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
