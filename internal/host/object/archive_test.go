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
		if got := contents(ctest.Must(Unpack(ctest.Must(ReadArchive(archive)), t.TempDir()))); got != contents(members) {
			t.Errorf("ar %s: %s", keys, got)
		}
	}
	bsd := archiveMagic + fmt.Sprintf("%-48s%-10d`\n", "#1/8", 12) + "a.o.go\x00\x00text"
	if got := contents(ctest.Must(Unpack(ctest.Must(ReadArchive(ctest.Write(t, "bsd.ago", bsd))), t.TempDir()))); got != "a.o.go=text" {
		t.Errorf("BSD's format: %s", got)
	}
	for _, text := range []string{"", "text", bsd[:30], bsd[:len(bsd)-1], strings.Replace(bsd, "#1/8", "/999", 1)} {
		if _, err := ReadArchive(ctest.Write(t, "bad.ago", text)); err == nil {
			t.Errorf("%q is taken for an archive", text)
		}
	}
}

func TestArReadsWhatIsWritten(t *testing.T) {
	archive := filepath.Join(t.TempDir(), "lib.ago")
	ctest.Must(0, WriteArchive(archive, []Member{{"a.o.go", []byte("odd")}, {"a_name_of_more_than_sixteen_bytes.o.go", []byte("long")}}))
	if got := string(ctest.Must(exec.Command("ar", "p", archive, "a_name_of_more_than_sixteen_bytes.o.go", "a.o.go").Output())); got != "longodd" {
		t.Errorf("ar prints %q", got)
	}
}

func TestCounterpartsFollowAnObject(t *testing.T) {
	carrier, bare := ctest.Write(t, "a.o", "native"), ctest.Write(t, "old.o", "native")
	ctest.Must(0, AddCounterparts(carrier, []Member{{"a.o.go", []byte("new")}}))
	archive := filepath.Join(t.TempDir(), "lib.a")
	ctest.Must(exec.Command("ar", "qc", archive, carrier, bare, ctest.Write(t, "assembled.o", "native")).Output())
	loose := []Member{{"a.o.go", []byte("stale")}, {"old.o.go", []byte("twin")}}
	if got := contents(ctest.Must(Unpack(ctest.Must(Counterparts(archive, loose)), t.TempDir()))); got != "a.o.go=new old.o.go=twin" {
		t.Errorf("the counterparts are %s", got)
	}
	cut := ctest.Write(t, "cut.o", string(ctest.Must(os.ReadFile(carrier))[20:]))
	if _, err := Counterparts(cut, nil); err == nil || !strings.Contains(err.Error(), "damaged") {
		t.Errorf("a damaged object gives %v", err)
	}
}
