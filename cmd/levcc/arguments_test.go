package main

import (
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/place"
)

func TestHarmlessCompilerFlags(t *testing.T) {
	p := place.New(t, map[string]string{"a.c": hello})
	p.Want(3, strings.Fields("levcc run -Wall -Werror=format -g -fPIC a.c -- -Wall"), "-Wall\n")
	p.Do("levcc -Wextra -fno-strict-aliasing -o a.go a.c")
	for _, flag := range []string{"-fshort-enums", "-Wp,-DNDEBUG", "-Wl,--wrap=puts"} {
		p.Want(1, []string{"levcc", "run", flag, "a.c"}, flag)
	}
}

func TestMistakesOnTheCommandLine(t *testing.T) {
	p := place.New(t, map[string]string{"a.c": hello})
	for args, message := range map[string]string{
		"biuld a.c":                  `no command "biuld"; did you mean "build"?`,
		"translate a.c":              `no command "translate"; levcc -h lists them`,
		"--package-name=my-lib a.c":  `--package-name: "my-lib" cannot name a Go package`,
		"--package-name=default a.c": `"default" cannot name a Go package`,
	} {
		p.Want(1, strings.Fields("levcc "+args), message)
	}
}

func TestLevccIsNotItsOwnCompiler(t *testing.T) {
	p := place.New(t, map[string]string{"a.c": hello})
	p.Want(1, strings.Fields("levcc --cpp=levcc -o a.go a.c"), "levcc needs another", "-exec make")
}
