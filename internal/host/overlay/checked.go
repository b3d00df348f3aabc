package overlay

import (
	"bytes"
	"fmt"
	"io/fs"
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

	mutex   sync.Mutex
	refusal error
	changed bool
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
	c.mutex.Lock()
	defer c.mutex.Unlock()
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

// tooDeep returns where text passes a limit on nesting and which, or "". The arms
// of a conditional may each open the same bracket, so each starts afresh.
func tooDeep(text []byte) (at int, reason string) {
	depth, operators := 0, 0
	var atCondition []int
	skipTo := func(i int, end string) int {
		if n := bytes.Index(text[i:], []byte(end)); n >= 0 {
			return i + n + len(end) - 1
		}
		return len(text)
	}
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case ';', ',', '{', '#':
			operators = 0
		case '+', '-', '*', '/', '%', '&', '|', '^', '!', '~', '<', '>', '=', '?', '.', '(', '[':
			operators++
			if operators > MaxOperators {
				return i, tooManyOperators()
			}
		}
		switch c, rest := text[i], text[i+1:]; c {
		case '(', '[', '{':
			depth++
			if depth > MaxNesting {
				return i, tooManyBrackets()
			}
		case ')', ']', '}':
			depth = max(depth-1, 0)
		case '"', '\'':
			for i++; i < len(text) && text[i] != c && text[i] != '\n'; i++ {
				if text[i] == '\\' {
					i++
				}
			}
		case '/':
			if bytes.HasPrefix(rest, []byte("*")) {
				i = skipTo(i+2, "*/")
				operators = operators - 1
			} else if bytes.HasPrefix(rest, []byte("/")) {
				i = skipTo(i, "\n")
				operators = operators - 1
			}
		case '#':
			switch rest, n := bytes.TrimLeft(rest, " \t"), len(atCondition); {
			case bytes.HasPrefix(rest, []byte("if")):
				atCondition = append(atCondition, depth)
				if len(atCondition) > MaxNesting {
					return i, fmt.Sprintf("#if nests deeper than the limit of %d", MaxNesting)
				}
			case bytes.HasPrefix(rest, []byte("el")) && n > 0:
				depth = atCondition[n-1]
			case bytes.HasPrefix(rest, []byte("endif")) && n > 0:
				atCondition = atCondition[:n-1]
			}
		}
	}
	return 0, ""
}
