package libc

import "strings"

// Conversion is what a printf format does with one argument.
type Conversion struct {
	// Letter is '*' for a width or a precision.
	Letter byte
	// Limited is set when a precision, and not a terminator, may end a string.
	Limited bool
}

// Conversions returns the conversion that takes each argument of a printf
// format, given as the bytes in memory. It fails on anything it is not sure of.
func Conversions(format string) (list []Conversion, ok bool) {
	format, _, _ = strings.Cut(format, "\x00")
	for i := 0; i < len(format); i++ {
		if format[i] != '%' {
			continue
		}
		limited := false
		for i++; i < len(format) && strings.IndexByte("-+ #0123456789.*hlLjztq'", format[i]) >= 0; i++ {
			limited = limited || format[i] == '.'
			if format[i] == '*' {
				list = append(list, Conversion{Letter: '*'})
			}
		}
		switch {
		case i == len(format):
			return nil, false
		case strings.IndexByte("diouxXeEfFgGaAcspn", format[i]) >= 0:
			list = append(list, Conversion{format[i], limited})
		case format[i] != '%' || format[i-1] != '%':
			return nil, false
		}
	}
	return list, true
}
