package outline

import (
	"bytes"
	"regexp"
)

// Renamed replaces the identifiers that would make ccgo's Go invalid: those with a dollar sign,
// and the name of its helper for the addresses of functions.
func Renamed(text []byte) []byte {
	const helper = "__ccgo_fp"
	if !bytes.Contains(text, []byte("$")) && !bytes.Contains(text, []byte(helper)) {
		return text
	}
	tokens := regexp.MustCompile(`(?s)/\*.*?\*/|//[^\n]*|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|[\w$]+`)
	return tokens.ReplaceAllFunc(text, func(token []byte) []byte {
		switch {
		case string(token) == helper:
			return []byte("__levcc" + helper)
		case bytes.ContainsAny(token[:1], `/"'`):
			return token
		}
		return bytes.ReplaceAll(token, []byte("$"), []byte("__dollar__"))
	})
}
