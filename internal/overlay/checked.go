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
)

// Checked reads sources from Below or the disk. It drops a byte-order mark, and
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
	text, hadMark := bytes.CutPrefix(data, []byte("\xef\xbb\xbf"))
	err = check(name, text)
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.changed = c.changed || hadMark; err != nil {
		if text = nil; c.refusal == nil || err.Error() < c.refusal.Error() {
			c.refusal = err
		}
	}
	return newFile(name, text), nil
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
	if at := tooDeep(text); at >= 0 {
		return fmt.Errorf("%s:%d: brackets nest deeper than the limit of %d", name, 1+bytes.Count(text[:at], []byte("\n")), MaxNesting)
	}
	return nil
}

// tooDeep returns the offset at which brackets pass MaxNesting, or -1. The arms
// of a conditional may each open the same bracket, so each starts afresh.
func tooDeep(text []byte) int {
	depth := 0
	var atCondition []int
	skipTo := func(i int, end string) int {
		if n := bytes.Index(text[i:], []byte(end)); n >= 0 {
			return i + n + len(end) - 1
		}
		return len(text)
	}
	for i := 0; i < len(text); i++ {
		switch c, rest := text[i], text[i+1:]; c {
		case '(', '[', '{':
			if depth++; depth > MaxNesting {
				return i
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
			} else if bytes.HasPrefix(rest, []byte("/")) {
				i = skipTo(i, "\n")
			}
		case '#':
			switch rest, n := bytes.TrimLeft(rest, " \t"), len(atCondition); {
			case bytes.HasPrefix(rest, []byte("if")):
				atCondition = append(atCondition, depth)
			case bytes.HasPrefix(rest, []byte("el")) && n > 0:
				depth = atCondition[n-1]
			case bytes.HasPrefix(rest, []byte("endif")) && n > 0:
				atCondition = atCondition[:n-1]
			}
		}
	}
	return -1
}
