package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mattn/go-isatty"

	"github.com/levcc/levcc/pass"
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

func (in *invocation) analyze() error { return in.task(in.args).Analyze() }

func (in *invocation) check() error {
	assertions, err := in.task(in.args).Check()
	if err != nil {
		return err
	}
	for _, a := range assertions {
		fmt.Println(a)
		if a.Verdict == "FAIL" {
			err = exitStatus(1)
		}
	}
	return err
}

// question takes the flags of levcc query out of args.
func question(args []string) (q pass.Question, rest []string, err error) {
	q.Expressions, args, err = takeFlag(args, "-e")
	if err != nil {
		return q, nil, err
	}
	at, args, err := takeFlag(args, "-at")
	if err != nil {
		return q, nil, err
	}
	place := regexp.MustCompile(`^(.+?):(\d{1,9})(:\d+)?$`).FindStringSubmatch(strings.Join(at, "\n"))
	if place == nil {
		return q, nil, errors.New("levcc query needs one -at FILE:LINE")
	}
	q.File, q.Why = place[1], slices.Contains(args, "-why")
	q.Line, err = strconv.Atoi(place[2])
	return q, slices.DeleteFunc(args, func(arg string) bool { return arg == "-why" || arg == "-json" }), err
}

func (in *invocation) query() error {
	q, args, err := question(in.args)
	if err != nil {
		return err
	}
	answer, err := in.task(args).Query(q)
	if err != nil {
		return err
	}
	if !slices.Contains(in.args, "-json") {
		_, err = fmt.Println(answer)
		return err
	}
	encoder := json.NewEncoder(os.Stdout)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(answer)
}
