package sema

import (
	"slices"
	"strconv"
	"strings"

	"github.com/levcc/levcc/internal/cfront/source"
	"github.com/levcc/levcc/internal/cfront/tree"
)

// packStack is the state of #pragma pack.
type packStack struct {
	// limit is the most that a member is aligned to, or 0.
	limit int64
	saved []savedPack
}

type savedPack struct {
	name  string
	limit int64
}

// obeyPragmas applies those that come before a token.
func (c *checker) obeyPragmas(token int) {
	for ; c.nextPragma < len(c.Pragmas) && c.Pragmas[c.nextPragma].Before <= token; c.nextPragma++ {
		pragma := c.Pragmas[c.nextPragma]
		switch words := pragma.Words; {
		case words[0] == "pack":
			c.pack(pragma)
		case words[0] == "weak" && len(words) == 2:
			c.weakNames[words[1]] = ""
		case words[0] == "weak" && len(words) == 4 && words[2] == "=":
			c.weakNames[words[1]] = words[3]
		case words[0] == "scalar_storage_order" || words[0] == "redefine_extname":
			c.unsupported(min(pragma.Before, c.End()-1), tree.OtherFeature, "#pragma "+words[0])
		default:
			c.options.Warn(pragma.Pos, "unknown #pragma "+words[0]+" is ignored")
		}
	}
}

func (c *checker) pack(pragma source.Pragma) {
	var action, name string
	limit := int64(-1)
	wellFormed := len(pragma.Words) >= 3 && pragma.Words[1] == "("
	for _, word := range pragma.Words[1:] {
		number, err := strconv.ParseInt(strings.TrimRight(word, "uUlL"), 0, 64)
		switch {
		case word == "(" || word == "," || word == ")":
		case err == nil:
			limit = number
			wellFormed = wellFormed && number <= 16 && number&(number-1) == 0
		case action == "":
			action = word
		default:
			name = word
		}
	}
	switch {
	case wellFormed && action == "":
		c.packs.limit = max(limit, 0)
	case wellFormed && action == "push":
		c.packs.push(name, limit)
	case wellFormed && action == "pop" && limit < 0:
		c.packs.pop(name)
	default:
		c.options.Warn(pragma.Pos, "a malformed #pragma pack is ignored")
	}
}

func (p *packStack) push(name string, limit int64) {
	p.saved = append(p.saved, savedPack{name, p.limit})
	if limit >= 0 {
		p.limit = limit
	}
}

func (p *packStack) pop(name string) {
	top := len(p.saved) - 1
	for i, saved := range slices.Backward(p.saved) {
		if name != "" && saved.name == name {
			top = i
			break
		}
	}
	if top >= 0 {
		p.limit = p.saved[top].limit
		p.saved = p.saved[:top]
	}
}

func (c *checker) applyWeakPragmas() {
	for name, target := range c.weakNames {
		symbol := c.Linked[name]
		if symbol == nil && c.Linked[target] != nil {
			symbol = &tree.Symbol{Name: name, LinkName: name, Type: c.Linked[target].Type, Token: c.Linked[target].Token, Linkage: tree.External}
			symbol.IsStatic = !symbol.IsFunction()
			c.Linked[name] = symbol
		}
		if symbol == nil {
			continue
		}
		symbol.Weak = true
		if target != "" {
			symbol.Alias = target
			symbol.Definition = c.current
			c.current.Symbols = append(c.current.Symbols, symbol)
		}
	}
}
