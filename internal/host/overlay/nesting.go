package overlay

import (
	"fmt"
	"unicode/utf8"
)

// Nesting follows the preprocessed tokens of a unit, and tells when they would make
// the parser recurse past the limits. Checked sees files before macros expand.
type Nesting struct {
	// open holds a level for each open bracket, and for each ? before its colon.
	open []level
	top  level
	// brackets counts the former, and outer the steps of all levels in open.
	brackets int
	outer    level
	// ended is set after a token that may end a statement, and word after a name.
	ended, word bool
}

// level counts the steps of recursion since its bracket opened.
type level struct {
	conditional bool
	// statements counts the labels and keywords whose statements have not ended.
	operators, statements int
}

// Add takes the next token, and returns which limit it passes, or "".
func (n *Nesting) Add(token []byte) string {
	if len(token) == 0 || token[0] <= ' ' {
		return ""
	}
	first, last := token[0], token[len(token)-1]
	literal := last == '"' || last == '\'' || isDigit(first) || first == '.' && len(token) > 1
	word := !literal && isWordByte(first)
	if n.ended && (word || first == '{' || first == ';') && string(token) != "else" {
		n.top.operators = 0
		n.top.statements = 0
	}
	switch {
	case literal:
	case word:
		n.addWord(token)
	default:
		n.addPunctuator(string(token))
	}
	n.ended = first == ';' || first == '}'
	n.word = word
	operators, statements := n.outer.operators+n.top.operators, n.outer.statements+n.top.statements
	switch {
	case n.brackets > MaxNesting:
		return tooManyBrackets()
	case operators+statements <= MaxOperators:
		return ""
	case statements > operators:
		return fmt.Sprintf("statements nest deeper than the limit of %d; each label and each else if is a level", MaxOperators)
	}
	return tooManyOperators()
}

func isWordByte(c byte) bool {
	return c == '_' || c == '$' || c >= utf8.RuneSelf || c|0x20 >= 'a' && c|0x20 <= 'z'
}

func (n *Nesting) addWord(token []byte) {
	switch string(token) {
	case "if", "for", "while", "do", "switch":
		n.top.operators = 0
		n.top.statements = n.top.statements + 1
	default:
		// One of two words in a row is a keyword, such as sizeof.
		if n.word {
			n.top.operators++
		}
	}
}

func (n *Nesting) addPunctuator(token string) {
	switch token {
	case "(", "[", "{", "<:", "<%":
		n.brackets++
		n.push(level{})
	case "?":
		n.push(level{conditional: true})
	case ")", "]", "}", ":>", "%>":
		n.brackets = max(n.brackets-1, 0)
		n.pop()
	case ":":
		if n.top.conditional {
			n.pop()
		} else {
			n.top.operators = 0
			n.top.statements = n.top.statements + 1
		}
	case ",", ";":
		n.top.operators = 0
	default:
		n.top.operators++
	}
}

func (n *Nesting) push(inner level) {
	n.top.operators++
	n.outer.operators += n.top.operators
	n.outer.statements += n.top.statements
	n.open = append(n.open, n.top)
	n.top = inner
}

func (n *Nesting) pop() {
	if last := len(n.open) - 1; last >= 0 {
		n.top = n.open[last]
		n.open = n.open[:last]
		n.outer.operators -= n.top.operators
		n.outer.statements -= n.top.statements
	}
}

func tooManyBrackets() string {
	return fmt.Sprintf("brackets nest deeper than the limit of %d", MaxNesting)
}

func tooManyOperators() string {
	return fmt.Sprintf("an expression has more than the limit of %d operators", MaxOperators)
}
