package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/levcc/levcc/internal/dev/ctest"
)

func TestNoNativeCodeIsLeft(t *testing.T) {
	s := (&settings{work: t.TempDir()}).newSide("levcc", library{name: "tiny"}, source{dir: t.TempDir()})
	ctest.Must(0, s.copySource(t.Context()))
	do := func(text string) {
		t.Helper()
		if err := s.shell().script(t.Context(), s.logFile("test"), text); err != nil {
			t.Fatal(err)
		}
	}
	do(`mkdir .libs; echo 'int main(void) { return 0; }' >a.c; echo wrapper >tool
		gcc -c a.c; gcc -o .libs/tool a.o; gcc -o lonely a.o; gcc -shared -o liba.so a.o`)
	built := ctest.Must(nativeBinaries(s.tree()))
	if !slices.Equal(built.programs, []string{".libs/tool", "lonely"}) || !slices.Equal(built.sharedLibraries, []string{"liba.so"}) {
		t.Fatalf("found %v", built)
	}

	// This test's executable serves as the Go program.
	self := ctest.Must(os.Executable())
	ctest.Must(0, os.Symlink(self, s.ownFile("programs", ".libs/tool")))
	wrapper := filepath.Join(s.tree(), "tool")
	linked := ctest.Must(os.Stat(wrapper)).ModTime()
	ctest.Must(0, s.install(built))
	if digest(wrapper) != digest(self) || !ctest.Must(os.Stat(wrapper)).ModTime().Equal(linked) {
		t.Error("the wrapper is not the Go program with the old time")
	}
	if exec.Command(filepath.Join(s.tree(), "lonely")).Run() == nil {
		t.Error("a program without Go still runs")
	}
	before := s.digests(built.programs)
	if err := s.verify(before); err != nil {
		t.Error(err)
	}

	for _, change := range []string{"gcc -o another a.o", "rm another .libs/tool"} {
		do(change)
		if s.verify(before) == nil {
			t.Errorf("%s goes unnoticed", change)
		}
	}
}
