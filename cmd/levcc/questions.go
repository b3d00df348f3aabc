package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/mattn/go-isatty"
)

func isTerminal(f *os.File) bool { return isatty.IsTerminal(f.Fd()) }

// takeFlag removes every "name VALUE" and "name=VALUE" from args.
func takeFlag(args []string, name string) (values, rest []string, err error) {
	for i := 0; i < len(args); i++ {
		value, joined := strings.CutPrefix(args[i], name+"=")
		switch {
		case joined:
			values = append(values, value)
		case args[i] != name:
			rest = append(rest, args[i])
		case i+1 == len(args):
			return nil, nil, fmt.Errorf("%s needs a value", name)
		default:
			i++
			values = append(values, args[i])
		}
	}
	return values, rest, nil
}

// findLibc lets the commands that write no Go work in any directory.
func findLibc() error {
	if inModuleWithLibc() {
		return nil
	}
	_, err := useScratchModule()
	return err
}

func (in *invocation) analyze() error {
	if err := findLibc(); err != nil {
		return err
	}
	return in.task(in.args).Analyze()
}

func (in *invocation) check() error {
	if err := findLibc(); err != nil {
		return err
	}
	assertions, err := in.task(in.args).Check()
	if err != nil {
		return err
	}
	for _, a := range assertions {
		if fmt.Println(a); a.Verdict == "FAIL" {
			err = exitStatus(1)
		}
	}
	return err
}

func (in *invocation) query() error            { return nil }
func printHelp(f *os.File, topic string) error { return nil }
