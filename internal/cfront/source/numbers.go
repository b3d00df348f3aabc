package source

// Tables are mostly plain numbers. The parser does not get those that follow a comma in an initializer.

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

// numbersAfter returns the items that follow a comma, as far as they are numbers.
func (f *File) numbersAfter(comma int) []Span {
	var items []Span
	for f.Kind(comma) == ',' {
		item := Span{comma + 1, f.endOfNumber(comma + 1)}
		if item.End == item.Start || f.Kind(item.End) != ',' && f.Kind(item.End) != '}' {
			break
		}
		items = append(items, item)
		comma = item.End
	}
	return items
}

// omitNumbers returns the token after the numbers that follow a comma, or the comma if there are none.
func (f *File) omitNumbers(comma int) int {
	items := f.numbersAfter(comma)
	if len(items) == 0 {
		return comma
	}
	end := items[len(items)-1].End
	following := end
	if f.Kind(end) == ',' {
		following++
	}
	f.omitted[following] = comma
	return end
}

// NumbersBefore returns the items that the syntax tree lacks before an item of an initializer, or its closing brace.
func (f *File) NumbersBefore(token int) []Span {
	comma, ok := f.omitted[token]
	if !ok {
		return nil
	}
	return f.numbersAfter(comma)
}
