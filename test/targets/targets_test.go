// Package targets tests the programs that levcc builds for other architectures.
package targets

import (
	"debug/elf"
	"errors"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/dev/place"
)

func TestMain(m *testing.M) { place.Main(m) }

func TestOtherTargets(t *testing.T) {
	p := place.New(t, nil)
	p.Env = []string{"TARGET_GOARCH=arm64"}
	p.Want(0, []string{"levcc", "build", "-o", "a", place.InCheckout("testdata/language/setjmp.c")})
	if err := p.Command("./a").Run(); errors.Is(err, syscall.ENOEXEC) {
		p.Want(1, []string{"levcc", "run", place.InCheckout("testdata/language/setjmp.c")}, "cannot run a program for linux/arm64; levcc build")
	}
	for _, program := range []string{"soundness/bytes.c", "soundness/widths.c", "language/joining.c", "language/attributes.c", "language/pairs.c", "language/supplied_locks.c"} {
		p.Env = []string{"TARGET_GOARCH=386"}
		p.Want(0, []string{"levcc", "build", "-o", "a", place.InCheckout("testdata/" + program)})
		run386(p)
	}
}

// run386 runs the executable a, under qemu if need be.
func run386(p *place.Place) {
	if err := p.Command("./a").Run(); errors.Is(err, syscall.ENOEXEC) {
		if _, err := exec.LookPath("qemu-i386"); err != nil {
			p.Skip("this kernel cannot run linux/386: install Debian's qemu-user")
		}
		// Go's preemption signals crash under qemu-i386.
		p.Env = []string{"GODEBUG=asyncpreemptoff=1"}
		p.Do("qemu-i386 ./a")
	} else if err != nil {
		p.Error(err)
	}
}

func TestPointerExtendsItsSignOn386(t *testing.T) {
	p := place.New(t, map[string]string{"a.c": "char *volatile last = (char *)-1;\nint main(void) { return (long long)last != -1; }"})
	p.Do("levcc build --goarch=386 -o a a.c")
	run386(p)
}

func TestTargetFlagsActAsTheEnvironmentDoes(t *testing.T) {
	p := place.New(t, map[string]string{"a.c": "int sum(long *p, int n) { int s = 0; while (n--) s += p[n]; return s; }\nint main(void) {}"})
	body := func() string { _, text, _ := strings.Cut(p.Read("a.go"), "\n"); return text }
	p.Do("levcc --goarch=arm64 --goos linux --package-name=x -o a.go a.c")
	flags := body()
	p.Do("levcc build --goarch=arm64 --goos=linux -o a a.c")
	if machine := ctest.Must(elf.NewFile(strings.NewReader(p.Read("a")))).Machine; machine != elf.EM_AARCH64 {
		t.Errorf("built for %v", machine)
	}
	p.Env = []string{"TARGET_GOARCH=arm64", "TARGET_GOOS=linux"}
	p.Do("levcc --package-name=x -o a.go a.c")
	if body() != flags {
		t.Error("the two outputs differ")
	}
}
