package pass

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/mattn/go-isatty"
)

// progressDelay is how long work runs before a terminal shows what it is.
const progressDelay = 2 * time.Second

// progress is standard error with a status line, which only a terminal gets.
// It is safe for concurrent use.
type progress struct {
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

func startProgress(out io.Writer, terminal bool) *progress {
	p := &progress{out: out, done: make(chan struct{})}
	if terminal {
		go p.tick(time.Now())
	}
	return p
}

func (p *progress) tick(start time.Time) {
	for wait := progressDelay; ; wait = time.Second / 4 {
		select {
		case <-p.done:
			return
		case <-time.After(wait):
		}
		p.mutex.Lock()
		if p.phase != "" {
			_, _ = fmt.Fprintf(p.out, "\r\x1b[Klevcc: %s (%.0f s)", p.phase, time.Since(start).Seconds())
			p.shown = true
		}
		p.mutex.Unlock()
	}
}

// show names the current work; "" hides the line.
func (p *progress) show(phase string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.erase()
	p.phase = phase
}

func (p *progress) erase() {
	if p.shown {
		_, _ = io.WriteString(p.out, "\r\x1b[K")
		p.shown = false
	}
}

func (p *progress) Write(text []byte) (int, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.erase()
	return p.out.Write(text)
}

func (p *progress) stop() {
	p.show("")
	close(p.done)
}
