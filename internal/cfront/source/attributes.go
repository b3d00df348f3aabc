package source

import (
	"sort"
	"strings"

	"modernc.org/cc/v4"
)

// Attribute is one item of an __attribute__ or of a list in double brackets.
type Attribute struct {
	// Name lacks the underscores that may surround it.
	Name      string
	Token     int
	Arguments []Span
}

// attributeGroup is the attributes that stand before one token.
type attributeGroup struct {
	before int
	list   []Attribute
}

// Plain strips the underscores that attributes and their keywords may have on both sides.
func Plain(name string) string {
	if len(name) > 4 && strings.HasPrefix(name, "__") && strings.HasSuffix(name, "__") {
		return name[2 : len(name)-2]
	}
	return name
}

// attributesAt returns the attributes that start at a token, and the token after them.
func (f *File) attributesAt(index int) (list []Attribute, next int) {
	for {
		items, end := f.specifierAt(index)
		if end == index {
			return list, index
		}
		for _, item := range f.split(items) {
			if item.Start < item.End {
				list = append(list, f.attributeIn(item))
			}
		}
		index = end
	}
}

// specifierAt returns the list inside the attribute specifier at a token, and the token after it.
func (f *File) specifierAt(index int) (items Span, next int) {
	open := index
	bracket := '['
	if f.Kind(index) == rune(cc.ATTRIBUTE) {
		open++
		bracket = '('
	}
	if open+2 >= len(f.tokens) || f.Kind(open) != bracket || f.Kind(open+1) != bracket {
		return Span{}, index
	}
	closing := f.Closing(open)
	if closing == len(f.tokens)-1 {
		return Span{}, index
	}
	return Span{open + 2, closing - 1}, closing + 1
}

func (f *File) attributeIn(item Span) Attribute {
	name := item.Start
	// As in gnu::packed.
	if name+3 < item.End && f.Kind(name+1) == ':' {
		name += 3
	}
	attribute := Attribute{Name: Plain(f.Text(name)), Token: name}
	if name+1 < item.End {
		attribute.Arguments = f.split(Span{name + 2, item.End - 1})
	}
	return attribute
}

// TakeAttributes returns the attributes that stand before any token from first to last,
// and that nothing has taken yet. So inner constructs must take theirs first.
func (f *File) TakeAttributes(first, last int) []Attribute {
	var taken []Attribute
	start := sort.Search(len(f.attributes), func(i int) bool { return f.attributes[i].before >= first })
	for i := start; i < len(f.attributes) && f.attributes[i].before <= last; i++ {
		taken = append(taken, f.attributes[i].list...)
		f.attributes[i].list = nil
	}
	return taken
}

// Next returns the token after one, passing over attributes.
func (f *File) Next(index int) int {
	_, next := f.attributesAt(index + 1)
	return next
}
