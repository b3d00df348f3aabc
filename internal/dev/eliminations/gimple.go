package main

// This file reads the dump after gcc's last pass on GIMPLE. There a statement has its source
// line, and a note before it says whether it reads or writes memory.

import (
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// operation is a load, a store, a call or a block of a loop.
type operation struct {
	function, class string
	// line is 0 for a loop, and for what gcc has made anew, as when it moves a load.
	line int
	// size is how many bytes a fill or a copy writes, or unknownSize.
	size int
}

const unknownSize = math.MaxInt

var (
	functionStart = regexp.MustCompile(`^;; Function (\w+)`)
	blockInLoop   = regexp.MustCompile(`^;; +basic block \d+, loop depth [1-9]`)
	position      = regexp.MustCompile(`\[([^\[\]]+):(\d+):\d+[^\]]*\] `)
	memoryNote    = regexp.MustCompile(`# (\S+ = VDEF|VUSE) <`)
	callStatement = regexp.MustCompile(`^(.* = )?[\w.]+(\(D\))? \(.*\);`)
	lastArgument  = regexp.MustCompile(`, (\d+)\);`)
)

func parseGIMPLE(text, file string) []operation {
	var operations []operation
	var function, note string
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		switch {
		case functionStart.MatchString(line):
			function = functionStart.FindStringSubmatch(line)[1]
		case blockInLoop.MatchString(line):
			operations = append(operations, operation{function: function, class: "loop"})
		case memoryNote.MatchString(line):
			note = line + " "
		default:
			for _, class := range classesOf(note, position.ReplaceAllString(line, "")) {
				operations = append(operations, operation{function, class, lineIn(note+line, file), lengthIn(line)})
			}
			note = ""
		}
	}
	return operations
}

func classesOf(note, statement string) []string {
	writes := strings.Contains(note, "VDEF")
	isCall := callStatement.MatchString(statement)
	switch {
	case strings.Contains(statement, "CLOBBER"), strings.HasPrefix(statement, "return"), strings.HasPrefix(statement, "__asm__"):
		return nil
	case isCall && writes:
		return []string{"store", "call"}
	case isCall:
		return []string{"call"}
	case writes:
		return []string{"store"}
	case note != "":
		return []string{"load"}
	}
	return nil
}

// lineIn returns the line of a statement: 0 if it has none, and -1 if it is from another file.
func lineIn(statement, file string) int {
	match := position.FindStringSubmatch(statement)
	if match == nil {
		return 0
	}
	line, err := strconv.Atoi(match[2])
	if err != nil || filepath.Base(match[1]) != file {
		return -1
	}
	return line
}

func lengthIn(statement string) int {
	match := lastArgument.FindStringSubmatch(statement)
	if match == nil {
		return unknownSize
	}
	size, err := strconv.Atoi(match[1])
	if err != nil {
		return unknownSize
	}
	return size
}
