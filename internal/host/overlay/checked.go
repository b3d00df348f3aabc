package overlay

import (
	"bytes"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"sync"
)

// Limits on one source file, far above real code.
const (
	MaxFileSize = 256 << 20
	MaxNesting  = 1000
	// MaxOperators bounds one expression, for which the parser recurses.
	MaxOperators = 20_000
)

// Checked reads sources from Below or the disk. It normalizes their encoding, and
// refuses what is not C text or would exhaust the parser.
type Checked struct {
	Below fs.FS
	// Modern also respells the syntax that gcc takes and cc lacks.
	Modern bool

	mutex   sync.Mutex
	refusal error
	changed bool
	served  map[string]bool
}

// Open implements fs.FS. cc falls back to the disk on any error, so a refused
// file reads as empty, and Err tells why.
func (c *Checked) Open(name string) (fs.File, error) {
	data, err := Read(c.Below, name)
	if err != nil {
		return nil, err
	}
	var text []byte
	err = check(name, data)
	if err == nil {
		text = normalize(data)
	}
	if c.Modern {
		text = respell(text)
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.served == nil {
		c.served = map[string]bool{}
	}
	c.served[name] = true
	c.changed = c.changed || !bytes.Equal(text, data)
	if err != nil && (c.refusal == nil || err.Error() < c.refusal.Error()) {
		c.refusal = err
	}
	return NewFile(name, text), nil
}

// Err returns why a file was refused, or nil.
func (c *Checked) Err() error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.refusal
}

// Served returns the names of the files opened so far, sorted.
func (c *Checked) Served() []string {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return slices.Sorted(maps.Keys(c.served))
}

// Changed reports whether some file was served other than as it is stored.
func (c *Checked) Changed() bool {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.changed
}

func check(name string, text []byte) error {
	start := text[:min(len(text), 4)]
	switch {
	case len(text) > MaxFileSize:
		return fmt.Errorf("%s:1: the file is larger than the limit of %d MiB", name, MaxFileSize>>20)
	case bytes.HasPrefix(start, []byte("\xff\xfe")), bytes.HasPrefix(start, []byte("\xfe\xff")), bytes.Count(start, []byte{0}) >= 2:
		return fmt.Errorf("%s:1: the file is UTF-16 or UTF-32; convert it to UTF-8, for example with iconv -f UTF-16 -t UTF-8", name)
	}
	if at, reason := tooDeep(text); reason != "" {
		return fmt.Errorf("%s:%d: %s", name, 1+bytes.Count(text[:at], []byte("\n")), reason)
	}
	return nil
}

// rawNesting follows a file before its macros expand.
type rawNesting struct {
	brackets, operators int
	// atCondition holds the open brackets at each open #if. Its arms may each open the same
	// bracket, so each starts afresh.
	atCondition []int
}

// tooDeep returns where text passes a limit on nesting and which, or "".
func tooDeep(text []byte) (at int, reason string) {
	var n rawNesting
	for at < len(text) {
		end := at + tokenLength(text[at:])
		n.add(text[at:end], text[end:])
		switch {
		case n.operators > MaxOperators:
			return at, tooManyOperators()
		case n.brackets > MaxNesting:
			return at, tooManyBrackets()
		case len(n.atCondition) > MaxNesting:
			return at, fmt.Sprintf("#if nests deeper than the limit of %d", MaxNesting)
		}
		at = end
	}
	return 0, ""
}

func (n *rawNesting) add(token, rest []byte) {
	switch string(token) {
	case ";", ",", "if", "for", "while", "switch", "case":
		n.operators = 0
	case "#":
		n.operators = 0
		n.addDirective(bytes.TrimLeft(rest, " \t"))
	case "{":
		n.operators = 0
		n.brackets++
	case "(", "[":
		n.operators++
		n.brackets++
	case ")", "]", "}":
		n.brackets = max(n.brackets-1, 0)
	default:
		if isOperator(token) {
			n.operators++
		}
	}
}

func (n *rawNesting) addDirective(text []byte) {
	switch last := len(n.atCondition) - 1; {
	case bytes.HasPrefix(text, []byte("if")):
		n.atCondition = append(n.atCondition, n.brackets)
	case bytes.HasPrefix(text, []byte("el")) && last >= 0:
		n.brackets = n.atCondition[last]
	case bytes.HasPrefix(text, []byte("endif")) && last >= 0:
		n.atCondition = n.atCondition[:last]
	}
}

func isOperator(token []byte) bool {
	switch string(token) {
	case "+", "-", "*", "/", "%", "&", "|", "^", "!", "~", "<", ">", "=", "?", ".",
		"++", "--", "->", "<<", ">>", "&&", "||", "==", "!=", "<=", ">=",
		"+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>=":
		return true
	}
	return false
}

// tokenLength returns that of the token or comment that text starts with, or 1 for white space.
func tokenLength(text []byte) int {
	n := 1
	switch first := text[0]; {
	case first <= ' ':
	case bytes.HasPrefix(text, []byte("/*")):
		return through(text, 2, "*/")
	case bytes.HasPrefix(text, []byte("//")):
		return through(text, 2, "\n")
	case first == '"' || first == '\'':
		for ; n < len(text) && text[n] != first && text[n] != '\n'; n++ {
			if text[n] == '\\' {
				n++
			}
			if bytes.HasPrefix(text[min(n, len(text)):], []byte("\r\n")) && text[n-1] == '\\' {
				n++
			}
		}
		return min(n+1, len(text))
	case isDigit(first) || isWordByte(first):
		for n < len(text) && (isDigit(text[n]) || isWordByte(text[n]) || text[n] == '.' && isDigit(first)) {
			n++
		}
	default:
		for n < len(text) && isOperator(text[:n+1]) {
			n++
		}
	}
	return n
}

// through returns the length of text up to and with the first end from start on, or else all of it.
func through(text []byte, start int, end string) int {
	if n := bytes.Index(text[start:], []byte(end)); n >= 0 {
		return start + n + len(end)
	}
	return len(text)
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }
