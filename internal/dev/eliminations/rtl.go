package main

// This file reads a dump of gcc's instructions. The passes on RTL remove a few more
// accesses, most of them parts of fills that have become plain stores.

import (
	"regexp"
	"strconv"
	"strings"
)

// lineWork is a class of operation on a source line.
type lineWork struct {
	line  int
	class string
}

func parseRTL(text, file string) map[lineWork]bool {
	position := regexp.MustCompile(`"(?:[^"]*/)?` + regexp.QuoteMeta(file) + `":(\d+)`)
	work := map[lineWork]bool{}
	// An instruction starts in the first column. Its position follows its pattern, and notes follow that.
	for instruction := range strings.SplitSeq(text, "\n(") {
		match := position.FindStringSubmatchIndex(instruction)
		if match == nil {
			continue
		}
		line, err := strconv.Atoi(instruction[match[2]:match[3]])
		if err != nil {
			continue
		}
		pattern := instruction[:match[0]]
		stores := strings.Count(pattern, "(set (mem")
		if stores > 0 || strings.HasPrefix(pattern, "call_insn") {
			work[lineWork{line, "store"}] = true
		}
		if strings.Count(pattern, "(mem") > stores {
			work[lineWork{line, "load"}] = true
		}
	}
	return work
}
