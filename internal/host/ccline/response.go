package ccline

import (
	"fmt"
	"strings"

	"github.com/levcc/levcc/internal/host/overlay"
)

// maxResponseDepth ends response files that name each other.
const maxResponseDepth = 20

// expand replaces each @FILE by the arguments in that file.
func (r Reader) expand(args []string, depth int) ([]string, error) {
	var expanded []string
	for i, arg := range args {
		name, ok := strings.CutPrefix(arg, "@")
		if !ok {
			expanded = append(expanded, arg)
			continue
		}
		if depth == maxResponseDepth {
			return nil, fmt.Errorf("%s: response files nest deeper than the limit of %d", name, maxResponseDepth)
		}
		text, err := overlay.ReadText(r.FS, r.Path(name))
		if err != nil && i > 0 && listed(separateFlags, args[i-1]) {
			// It is a value, as in -install_name @rpath/libz.dylib.
			expanded = append(expanded, arg)
			continue
		} else if err != nil {
			return nil, fmt.Errorf("response file %w", err)
		}
		inner, err := r.expand(words(text), depth+1)
		if err != nil {
			return nil, err
		}
		expanded = append(expanded, inner...)
	}
	return expanded, nil
}

// words splits a response file. Unlike a shell, gcc lets a backslash escape any
// character, within either kind of quotes too.
func words(text string) []string {
	var list []string
	var word []byte
	var quote byte
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\' && i+1 < len(text):
			i++
			word = append(word, text[i])
		case quote != 0 && c == quote:
			quote = 0
		case quote == 0 && (c == '"' || c == '\''):
			quote = c
		case quote != 0 || !strings.ContainsRune(" \t\n\r\f\v", rune(c)):
			word = append(word, c)
		case word != nil:
			list, word = append(list, string(word)), nil
		}
	}
	if word != nil {
		list = append(list, string(word))
	}
	return list
}

// Expand replaces each @FILE by the arguments in the file.
func (r Reader) Expand(args []string) ([]string, error) { return r.expand(args, 0) }
