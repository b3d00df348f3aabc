package overlay

import (
	"bytes"
	"fmt"
	"regexp"
	"unicode/utf8"
)

const byteOrderMark = "\ufeff"

// normalize rewrites what C compilers take and ccgo does not, and keeps the
// meaning and the line numbers. Other text is returned as it is.
func normalize(text []byte) []byte {
	text = bytes.TrimPrefix(text, []byte(byteOrderMark))
	if !bytes.Contains(text, []byte("\n")) {
		text = bytes.ReplaceAll(text, []byte("\r"), []byte("\n"))
	}
	if utf8.Valid(text) && !bytes.Contains(text, []byte{0}) && !bytes.Contains(text, []byte(byteOrderMark)) {
		return text
	}
	token := regexp.MustCompile(`(?s)"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|/\*.*?\*/|//(?:\\\r?\n|[^\n])*`)
	return token.ReplaceAllFunc(text, func(token []byte) []byte {
		switch token[0] {
		case '\'':
			return replaceStrayBytes(token, `\%o`)
		case '/':
			// Comments carry over into Go, which takes only clean UTF-8.
			token = bytes.ReplaceAll(token, []byte(byteOrderMark), []byte(" "))
			return replaceStrayBytes(bytes.ReplaceAll(token, []byte{0}, []byte(" ")), "%c")
		}
		return token
	})
}

// replaceStrayBytes formats each byte that is not UTF-8 as the Latin-1 character.
func replaceStrayBytes(text []byte, format string) (out []byte) {
	for len(text) > 0 {
		c, size := utf8.DecodeRune(text)
		if c == utf8.RuneError && size == 1 {
			out = fmt.Appendf(out, format, rune(text[0]))
		} else {
			out = append(out, text[:size]...)
		}
		text = text[size:]
	}
	return out
}
