package libc

import "strings"

// Conversions returns the conversion letter that takes each argument of a
// printf format, with '*' for a width or precision. The format is a string
// literal as written in C. It fails on anything it is not sure of.
func Conversions(literal string) (letters []byte, ok bool) {
	for i := 0; i < len(literal); i++ {
		if literal[i] == '\\' {
			// A numeric escape could spell a percent sign.
			if i++; i < len(literal) && strings.IndexByte("x01234567uU\n\r", literal[i]) >= 0 {
				return nil, false
			}
			continue
		}
		if literal[i] != '%' {
			continue
		}
		for i++; i < len(literal) && strings.IndexByte("-+ #0123456789.*hlLjztq'", literal[i]) >= 0; i++ {
			if literal[i] == '*' {
				letters = append(letters, '*')
			}
		}
		switch {
		case i == len(literal):
			return nil, false
		case strings.IndexByte("diouxXeEfFgGaAcspn", literal[i]) >= 0:
			letters = append(letters, literal[i])
		case literal[i] != '%':
			return nil, false
		}
	}
	return letters, true
}
