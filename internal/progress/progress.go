// Package progress shows on a terminal what a long command is doing.
package progress

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/mattn/go-isatty"
)

// delay is how long work runs before a terminal shows what it is.
const delay = 2 * time.Second

// Line is standard error with a status line, which only a terminal gets.
// It is safe for concurrent use.
type Line struct {
	out   io.Writer
	mutex sync.Mutex
	phase string
	shown bool
	done  chan struct{}
}

func isTerminal(out io.Writer) bool {
	f, ok := out.(*os.File)
	return ok && isatty.IsTerminal(f.Fd()) && os.Getenv("TERM") != "dumb"
}

// Start returns a Line that writes to out.
func Start(out io.Writer) *Line { return start(out, isTerminal(out)) }

func start(out io.Writer, terminal bool) *Line {
	p := &Line{out: out, done: make(chan struct{})}
	if terminal {
		go p.tick(time.Now())
	}
	return p
}

func (p *Line) tick(started time.Time) {
	for wait := delay; ; wait = time.Second / 4 {
		select {
		case <-p.done:
			return
		case <-time.After(wait):
		}
		p.mutex.Lock()
		if p.phase != "" {
			_, _ = fmt.Fprintf(p.out, "\r\x1b[Klevcc: %s (%.0f s)", p.phase, time.Since(started).Seconds())
			p.shown = true
		}
		p.mutex.Unlock()
	}
}

// Show names the current work; "" hides the line.
func (p *Line) Show(phase string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.erase()
	p.phase = phase
}

func (p *Line) erase() {
	if p.shown {
		_, _ = io.WriteString(p.out, "\r\x1b[K")
		p.shown = false
	}
}

func (p *Line) Write(text []byte) (int, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.erase()
	return p.out.Write(text)
}

// Stop removes the line for good.
func (p *Line) Stop() {
	p.Show("")
	close(p.done)
}
