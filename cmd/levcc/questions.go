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

	"github.com/levcc/levcc/internal/host/overlay"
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

func (in *invocation) bind() error { return in.task(in.args).Bind() }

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

// questions takes the flags of levcc query out of args. Each -at starts a question, and -e adds to the last, or to the first.
func questions(args []string) (list []pass.Question, rest []string, err error) {
	var starts []int
	for i, arg := range args {
		if (arg == "-at" || strings.HasPrefix(arg, "-at=")) && (i == 0 || args[i-1] != "-e") {
			starts = append(starts, i)
		}
	}
	if len(starts) == 0 {
		return nil, nil, errNoPosition
	}
	starts[0] = 0
	starts = append(starts, len(args))
	for i, start := range starts[:len(starts)-1] {
		q, others, err := question(args[start:starts[i+1]])
		if err != nil {
			return nil, nil, err
		}
		q.Why = slices.Contains(args, "-why")
		list = append(list, q)
		rest = append(rest, others...)
	}
	return list, slices.DeleteFunc(rest, func(arg string) bool { return arg == "-why" || arg == "-json" }), nil
}

var errNoPosition = errors.New("levcc query needs one -at FILE:LINE for each question")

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
		return q, nil, errNoPosition
	}
	q.File = place[1]
	q.Line, err = strconv.Atoi(place[2])
	return q, args, err
}

// questionsIn reads the file of -questions: on each line a position and one or two expressions, with tabs between them.
func questionsIn(file string) ([]string, error) {
	text, err := overlay.ReadText(nil, file)
	var args []string
	for line := range strings.Lines(text) {
		fields := strings.Split(strings.TrimSpace(line), "\t")
		if fields[0] != "" {
			args = append(args, "-at="+fields[0])
		}
		for _, expression := range fields[1:] {
			args = append(args, "-e="+expression)
		}
	}
	return args, err
}

func (in *invocation) query() error {
	files, args, err := takeFlag(in.args, "-questions")
	if err != nil {
		return err
	}
	for _, file := range files {
		more, err := questionsIn(file)
		if err != nil {
			return err
		}
		args = append(args, more...)
	}
	list, args, err := questions(args)
	if err != nil {
		return err
	}
	answers, err := in.task(args).QueryAll(list)
	if err != nil {
		return err
	}
	encoder := json.NewEncoder(os.Stdout)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	switch {
	case !slices.Contains(in.args, "-json"):
		for _, answer := range answers {
			fmt.Println(answer)
		}
		return nil
	case len(answers) == 1 && len(files) == 0:
		return encoder.Encode(answers[0])
	}
	return encoder.Encode(answers)
}
