package source

import (
	"errors"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"modernc.org/cc/v4"
)

// hasPrefix reports whether a token is the u, U or u8 of a literal, which cc/v4 scans as a name.
func (f *File) hasPrefix(index int) bool {
	if f.Kind(index) != rune(cc.IDENTIFIER) {
		return false
	}
	if f.Kind(index+1) != rune(cc.STRINGLITERAL) && f.Kind(index+1) != rune(cc.CHARCONST) {
		return false
	}
	prefix := f.Text(index)
	return prefix == "u" || prefix == "U" || prefix == "u8"
}

// IsString reports whether a string literal starts at a token.
func (f *File) IsString(index int) bool {
	if f.hasPrefix(index) {
		index++
	}
	return f.Kind(index) == rune(cc.STRINGLITERAL) || f.Kind(index) == rune(cc.LONGSTRINGLITERAL)
}

// IsCharacter reports whether a character constant starts at a token.
func (f *File) IsCharacter(index int) bool {
	if f.hasPrefix(index) {
		index++
	}
	return f.Kind(index) == rune(cc.CHARCONST) || f.Kind(index) == rune(cc.LONGCHARCONST)
}

// EndOfString returns the token after the string literals that start at one.
func (f *File) EndOfString(index int) int {
	for f.IsString(index) {
		index++
	}
	return index
}

// Literal is a character constant, or string literals that are joined.
type Literal struct {
	// Prefix is "", "L", "u" or "U".
	Prefix string
	// Pieces holds what stands between the quotes.
	Pieces []string
}

// Literal returns the character constant or the string that starts at a token.
func (f *File) Literal(index int) (Literal, error) {
	end := f.EndOfString(index)
	if end == index && f.hasPrefix(index) {
		end += 2
	} else if end == index {
		end++
	}
	var literal Literal
	for ; index < end; index++ {
		prefix := f.Text(index)
		quote := strings.IndexAny(prefix, `"'`)
		if quote >= 0 {
			literal.Pieces = append(literal.Pieces, prefix[quote+1:len(prefix)-1])
			prefix = prefix[:quote]
		}
		if prefix == "" || prefix == "u8" {
			continue
		}
		if literal.Prefix != "" && literal.Prefix != prefix {
			return literal, errors.New("string literals of different kinds cannot be joined")
		}
		literal.Prefix = prefix
	}
	return literal, nil
}

// Units returns the literal in UTF-8, UTF-16 or UTF-32, for units of 1, 2 or 4 bytes.
func (l Literal) Units(size int64) ([]uint32, error) {
	var units []uint32
	for _, rest := range l.Pieces {
		for rest != "" {
			if rest[0] != '\\' && size == 1 {
				units = append(units, uint32(rest[0]))
				rest = rest[1:]
				continue
			}
			c, err := nextCharacter(rest)
			if err != nil {
				return nil, err
			}
			units = c.appendTo(units, size)
			rest = rest[c.length:]
		}
	}
	return units, nil
}

// character is one of a literal, perhaps written as an escape sequence.
type character struct {
	value uint32
	// isUnit is set for an octal or hexadecimal escape, which is not encoded.
	isUnit bool
	length int
}

func (c character) appendTo(units []uint32, size int64) []uint32 {
	switch {
	case c.isUnit || size == 4:
		return append(units, c.value&uint32(1<<(8*size)-1))
	case size == 2:
		for _, unit := range utf16.AppendRune(nil, rune(c.value)) {
			units = append(units, uint32(unit))
		}
	default:
		for _, unit := range utf8.AppendRune(nil, rune(c.value)) {
			units = append(units, uint32(unit))
		}
	}
	return units
}

func nextCharacter(text string) (character, error) {
	if text[0] != '\\' || len(text) == 1 {
		c, length := utf8.DecodeRuneInString(text)
		return character{value: uint32(c), length: length}, nil
	}
	switch letter := text[1]; {
	case letter >= '0' && letter <= '7':
		value, digits := number(text[1:], 8, 3)
		return character{value, true, 1 + digits}, nil
	case letter == 'x':
		value, digits := number(text[2:], 16, len(text))
		if digits == 0 {
			return character{}, errors.New(`\x has no hexadecimal digits`)
		}
		return character{value, true, 2 + digits}, nil
	case letter == 'u' || letter == 'U':
		return universalCharacter(text)
	}
	simple := strings.IndexByte("abfnrtveE", text[1])
	if simple >= 0 {
		return character{uint32("\a\b\f\n\r\t\v\x1b\x1b"[simple]), true, 2}, nil
	}
	c, length := utf8.DecodeRuneInString(text[1:])
	return character{value: uint32(c), length: 1 + length}, nil
}

func universalCharacter(text string) (character, error) {
	needed := 4
	if text[1] == 'U' {
		needed = 8
	}
	value, digits := number(text[2:], 16, needed)
	if digits < needed {
		return character{}, errors.New("incomplete universal character name")
	}
	return character{value: value, length: 2 + digits}, nil
}

// number reads at most limit digits.
func number(text string, base, limit int) (value uint32, digits int) {
	for ; digits < min(limit, len(text)); digits++ {
		digit, err := strconv.ParseUint(text[digits:digits+1], base, 8)
		if err != nil {
			break
		}
		value = value*uint32(base) + uint32(digit)
	}
	return value, digits
}
