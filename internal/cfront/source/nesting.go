package source

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"go/token"
	"io/fs"
	"regexp"
	"strconv"
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/host/overlay"
)

// locateNesting refuses a unit whose macros run away, or that would overflow the parser's
// stack, which no Go program survives. Other errors are left to the parser.
func locateNesting(in Input, work int) error {
	through := func(fsys fs.FS, work int) *tokenStream {
		config := in.Parser.Config(fsys)
		new(Sources).watchIncludes(config)
		return streamTokens(in, config, work)
	}
	macros := &overlay.Macros{Below: in.FS}
	stream := through(macros, work)
	if at := stream.exhausted; at.Line > 0 {
		if refusal := macros.Runaway(at.Filename, at.Line); refusal != "" {
			return fmt.Errorf("%s:%d: %s", at.Filename, at.Line, refusal)
		}
		stream = through(in.FS, 0)
	}
	switch at := stream.exhausted; {
	case at.Line > 0:
		return fmt.Errorf("%s:%d: macros take more work to expand than the limit allows", at.Filename, at.Line)
	case stream.refusal == "":
		return nil
	}
	if located := through(lineMarker{in.FS}, 0); located.refusal != "" && located.line != "" {
		return fmt.Errorf("%s:%s: %s", located.file, located.line, stream.refusal)
	}
	return fmt.Errorf("%s:1: %s", in.File, stream.refusal)
}

// Work is cc's measure of macro expansion. Ordinary units need less than firstWork
// and workPerByte allow, and so are preprocessed once.
const (
	firstWork   = 2_000_000
	workPerByte = 3
)

// tokenStream takes the preprocessor's output, a token at a time.
type tokenStream struct {
	nesting overlay.Nesting
	refusal string
	// exhausted is the position at which the work ran out.
	exhausted token.Position
	// file and line follow the last lineMark, and pending counts those yet to come.
	file, line string
	pending    int
}

// streamTokens spends at most that work, or, for 0, what the parser would.
func streamTokens(in Input, config *cc.Config, work int) *tokenStream {
	s := &tokenStream{}
	config.ExpansionLimit = cmp.Or(work, config.ExpansionLimit)
	if err := cc.Preprocess(config, in.Parser.Sources(in.File), s); err != nil {
		if m := regexp.MustCompile(`(?m)^(.*):(\d+):\d+: macro expansion limit exceeded`).FindStringSubmatch(err.Error()); m != nil {
			s.exhausted.Filename = m[1]
			s.exhausted.Line, _ = strconv.Atoi(m[2])
		}
	}
	return s
}

func (s *tokenStream) Write(text []byte) (int, error) {
	switch {
	case len(text) == 0 || text[0] <= ' ':
	case string(text) == lineMark:
		s.pending = 2
	case s.pending == 2:
		s.file = strings.Trim(string(text), `"`)
		s.pending = 1
	case s.pending == 1:
		s.line = string(text)
		s.pending = 0
	default:
		s.refusal = s.nesting.Add(text)
		if s.refusal != "" {
			return 0, errors.New(s.refusal)
		}
	}
	return len(text), nil
}

const lineMark = "__levcc_line"

// lineMarker starts each line of code with its position, which the preprocessor's
// output lacks.
type lineMarker struct{ below fs.FS }

// Open implements fs.FS.
func (m lineMarker) Open(name string) (fs.File, error) {
	text, err := overlay.Read(m.below, name)
	if err != nil {
		return nil, err
	}
	var marked []byte
	continued := false
	for line := range bytes.Lines(text) {
		code := bytes.TrimSpace(line)
		if !continued && len(code) > 0 && code[0] != '#' && code[0] != '/' {
			marked = append(marked, lineMark+" __FILE__ __LINE__ "...)
		}
		marked = append(marked, line...)
		continued = bytes.HasSuffix(code, []byte(`\`))
	}
	return overlay.NewFile(name, marked), nil
}
