package overlay

import "bytes"

// Outline returns the directives of a header that has an include guard, which define the
// same macros as the whole. Any other file is returned as it is: it may be a list, of which
// each includer makes something else.
func Outline(text []byte) []byte {
	var outline []byte
	for rest := text; len(rest) > 0; {
		line, first := logicalLine(rest)
		rest = rest[len(line):]
		switch {
		case first == len(line):
		case outline == nil && !isGuard(line[first:]):
			return text
		case line[first] == '#' || bytes.Contains(line, []byte("_Pragma")) || bytes.HasPrefix(line[first:], []byte("%:")):
			outline = append(outline, line[first:]...)
		}
	}
	if outline == nil {
		return text
	}
	return outline
}

func isGuard(line []byte) bool {
	directive := bytes.Join(bytes.Fields(line), nil)
	return bytes.HasPrefix(directive, []byte("#ifndef")) || bytes.HasPrefix(directive, []byte("#if!defined")) ||
		bytes.HasPrefix(directive, []byte("#pragmaonce"))
}

// logicalLine returns the start of text up to a line end that is neither escaped nor in a
// comment, and the offset of its first token, or its length if it has none.
func logicalLine(text []byte) (line []byte, first int) {
	// closer ends the literal or comment at hand.
	closer, end := "", len(text)
	first = end
	for i := 0; i < end; i++ {
		switch c, rest := text[i], text[i:]; {
		case bytes.HasPrefix(rest, []byte("\\\r\n")):
			i += 2
		case closer == "*/":
			if bytes.HasPrefix(rest, []byte(closer)) {
				closer, i = "", i+1
			}
		case c == '\\':
			i++
		case c == '\n':
			end = i + 1
		case closer != "":
			if c == closer[0] {
				closer = ""
			}
		case bytes.HasPrefix(rest, []byte("/*")):
			closer, i = "*/", i+1
		case bytes.HasPrefix(rest, []byte("//")):
			closer = "\n"
		case c == '"' || c == '\'':
			closer, first = string(c), min(first, i)
		case c > ' ':
			first = min(first, i)
		}
	}
	return text[:end], min(first, end)
}
