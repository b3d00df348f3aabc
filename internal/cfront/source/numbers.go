package source

// Tables are mostly lists of plain numbers. The parser gets only the first of each list.

import "modernc.org/cc/v4"

// isNumber reports whether a token is an integer or a floating constant.
func (f *File) isNumber(index int) bool {
	kind := f.Kind(index)
	return kind == rune(cc.PPNUMBER) || kind == rune(cc.INTCONST) || kind == rune(cc.FLOATCONST)
}

// endOfNumber returns the token after a number that starts at one, perhaps with a minus, or else that token.
func (f *File) endOfNumber(index int) int {
	switch {
	case f.isNumber(index):
		return index + 1
	case f.Kind(index) == '-' && f.isNumber(index+1):
		return index + 2
	}
	return index
}

// OmittedNumbers returns the items of an initializer list that the syntax tree lacks. first is the
// token at which the list's first item starts.
func (f *File) OmittedNumbers(first int) []Span {
	next := f.endOfNumber(first)
	if next == first || f.Kind(first-1) != '{' {
		return nil
	}
	var items []Span
	for f.Kind(next) == ',' && f.Kind(next+1) != '}' {
		item := Span{next + 1, f.endOfNumber(next + 1)}
		if item.End == item.Start {
			return nil
		}
		items = append(items, item)
		next = item.End
	}
	if f.Kind(next) != '}' && f.Kind(next) != ',' {
		return nil
	}
	return items
}
