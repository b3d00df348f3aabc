package progress

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestProgressLine(t *testing.T) {
	const erase = "\r\x1b[K"
	for _, c := range []struct {
		terminal bool
		work     time.Duration
		want     string
	}{
		{true, 1900 * time.Millisecond, "warning\n"},
		{true, 2100 * time.Millisecond, erase + "levcc: analyzing (2 s)" + erase + "warning\n"},
		{false, time.Hour, "warning\n"},
	} {
		synctest.Test(t, func(t *testing.T) {
			var out strings.Builder
			p := start(&out, c.terminal)
			p.Show("analyzing")
			time.Sleep(c.work)
			_, _ = p.Write([]byte("warning\n"))
			p.Stop()
			if out.String() != c.want {
				t.Errorf("%+v: got %q", c, out.String())
			}
		})
	}
}
