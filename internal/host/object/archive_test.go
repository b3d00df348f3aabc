package object

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/ctest"
)

func contents(paths []string) string {
	var list []string
	for _, path := range paths {
		list = append(list, filepath.Base(path)+"="+string(ctest.Must(os.ReadFile(path))))
	}
	return strings.Join(list, " ")
}

func TestUnpack(t *testing.T) {
	const long = "a_name_of_more_than_sixteen_bytes.o.go"
	members := []string{ctest.Write(t, "twin.o.go", "odd"), ctest.Write(t, long, "long"), ctest.Write(t, "twin.o.go", "other")}
	for _, keys := range []string{"qc", "qcS", "qcT"} {
		archive := filepath.Join(t.TempDir(), "lib.ago")
		ctest.Must(exec.Command("ar", append([]string{keys, archive}, members...)...).Output())
		if got := contents(ctest.Must(Unpack(archive, t.TempDir()))); got != contents(members) {
			t.Errorf("ar %s: %s", keys, got)
		}
	}
	bsd := archiveMagic + fmt.Sprintf("%-48s%-10d`\n", "#1/8", 12) + "a.o.go\x00\x00text"
	if got := contents(ctest.Must(Unpack(ctest.Write(t, "bsd.ago", bsd), t.TempDir()))); got != "a.o.go=text" {
		t.Errorf("BSD's format: %s", got)
	}
	for _, text := range []string{"", "text", bsd[:30], bsd[:len(bsd)-1], strings.Replace(bsd, "#1/8", "/999", 1)} {
		if _, err := Unpack(ctest.Write(t, "bad.ago", text), t.TempDir()); err == nil {
			t.Errorf("%q is taken for an archive", text)
		}
	}
}
