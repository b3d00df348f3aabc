package source

// This file writes tokens as C that cc/v4's grammar covers. The syntax tree then has the right
// shape, and what was simplified is read from the unit's tokens.

import (
	"bytes"
	"slices"

	"modernc.org/cc/v4"
)

// TypeOperand is cast to a type where the parser would take an expression and not that type.
const TypeOperand = "__levcc_type"

// plainText is a text for the parser.
type plainText struct {
	bytes []byte
	// offsets holds where each piece starts, and tokens the token that it stands for.
	offsets, tokens []int32
	attributes      []attributeGroup
}

func (t *plainText) add(piece string, token int) {
	t.offsets = append(t.offsets, int32(len(t.bytes)))
	t.tokens = append(t.tokens, int32(token))
	t.bytes = append(t.bytes, piece...)
	// The preprocessor holds a line at a time.
	if piece == ";" || piece == "}" {
		t.bytes = append(t.bytes, '\n')
	} else {
		t.bytes = append(t.bytes, ' ')
	}
}

func (t *plainText) tokenAt(offset int) int {
	after, _ := slices.BinarySearch(t.offsets, int32(offset)+1)
	return int(t.tokens[max(after-1, 0)])
}

func (t *plainText) offsetOf(line, column int) int {
	offset := 0
	for range line - 1 {
		offset += bytes.IndexByte(t.bytes[offset:], '\n') + 1
	}
	return offset + column - 1
}

// bracket is one that is open.
type bracket struct {
	// owner is the keyword that it belongs to, such as struct or _Generic, or = for an initializer, or else 0.
	owner rune
	// suffix goes before the closing bracket.
	suffix string
}

type simplifier struct {
	*File
	text *plainText
	open []bracket
	// last and beforeLast are the kinds of the tokens written most recently.
	last, beforeLast rune
}

func (f *File) simplify(tokens Span, before string) *plainText {
	s := &simplifier{File: f, text: &plainText{}, open: []bracket{{}}}
	s.text.add(before, tokens.Start)
	for index := tokens.Start; index < tokens.End; {
		list, next := f.attributesAt(index)
		if next > index {
			s.text.attributes = append(s.text.attributes, attributeGroup{next, list})
			index = next
			continue
		}
		index = s.write(index)
	}
	return s.text
}

// write writes the token, or the literal that starts there, and returns the next one.
func (s *simplifier) write(index int) int {
	kind := s.Kind(index)
	piece := s.Text(index)
	next := index + 1
	inner := s.open[len(s.open)-1]
	switch {
	case kind == ',' && inner.owner == '=':
		end := s.omitNumbers(index)
		if end > index {
			return end
		}
	case s.IsString(index):
		piece = `""`
		next = s.EndOfString(index)
	case s.hasPrefix(index):
		piece = "0"
		next++
	case kind == rune(cc.ALIGNOF):
		piece = "sizeof"
	case kind == rune(cc.AUTOTYPE):
		piece = "int"
	case piece == "__const__":
		piece = "const"
	case s.last == '[' && (IsQualifier(kind) || kind == rune(cc.STATIC)):
		return next
	case s.last == '[' && kind == '*' && s.Kind(next) == ']':
		piece = "1"
	case kind == ';' && inner.owner == rune(cc.STRUCT) && (s.last == ';' || s.last == '{'):
		return next
	case kind == rune(cc.ENUM) && inner.owner == rune(cc.GENERIC) && next+1 < len(s.tokens) && s.Kind(next+1) == ':':
		// The parser would take the colon for the start of an underlying type.
		s.text.add("__typeof__ ( enum", index)
		piece = s.Text(next) + ")"
		index = next
		next++
	case kind == '(' || kind == '[' || kind == '{':
		piece += s.enter(index)
	case kind == ')' || kind == ']' || kind == '}':
		s.leave(index)
	}
	s.text.add(piece, index)
	s.beforeLast = s.last
	s.last = kind
	return next
}

// enter notes an opening bracket, and returns what goes after it.
func (s *simplifier) enter(index int) (prefix string) {
	isRecord := func(kind rune) bool { return kind == rune(cc.STRUCT) || kind == rune(cc.UNION) }
	var entered bracket
	switch {
	case s.Kind(index) == '{' && (isRecord(s.last) || s.last == rune(cc.IDENTIFIER) && isRecord(s.beforeLast)):
		entered.owner = rune(cc.STRUCT)
	case s.Kind(index) == '{' && (s.last == '=' || s.open[len(s.open)-1].owner == '='):
		entered.owner = '='
	case s.last == rune(cc.GENERIC):
		entered.owner = s.last
	case (s.last == rune(cc.TYPEOF) || s.last == rune(cc.ALIGNAS)) && IsQualifier(s.Kind(s.Next(index))):
		prefix = "("
		entered.suffix = ")" + TypeOperand
	case s.last == rune(cc.STATICASSERT) && len(s.split(Span{index + 1, s.Closing(index)})) == 1:
		entered.suffix = `,""`
	}
	s.open = append(s.open, entered)
	return prefix
}

func (s *simplifier) leave(index int) {
	// A label may end a block.
	if s.last == ':' && s.Kind(index) == '}' {
		s.text.add(";", index)
	}
	innermost := len(s.open) - 1
	if s.open[innermost].suffix != "" {
		s.text.add(s.open[innermost].suffix, index)
	}
	s.open = s.open[:max(innermost, 1)]
}

// IsQualifier reports whether a kind of token qualifies a type.
func IsQualifier(kind rune) bool {
	return kind == rune(cc.CONST) || kind == rune(cc.VOLATILE) || kind == rune(cc.RESTRICT) || kind == rune(cc.ATOMIC) || kind == rune(cc.NONNULL)
}
