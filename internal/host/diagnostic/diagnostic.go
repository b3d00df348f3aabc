// Package diagnostic makes the errors of cc and ccgo fit for users.
package diagnostic

import (
	"regexp"
	"slices"
	"strings"
)

// maxMessages keeps the errors that follow from a first one from burying it.
const maxMessages = 10

// Tidy removes from cc's and ccgo's errors what concerns only their
// authors: Go source positions, stack traces and notes on follow-up errors.
func Tidy(message string) string {
	goPosition := regexp.MustCompile(`\s*\((\S+\.go:\d+:\S*\s*)+\)`)
	message, _, _ = strings.Cut(message, "\ngoroutine ")
	// A complaint about a flag quotes all arguments, which are not the user's.
	message = regexp.MustCompile(`^parsing \[.*\]: `).ReplaceAllString(message, "")
	var lines, internal []string
	for line := range strings.Lines(message) {
		line = strings.TrimSpace(goPosition.ReplaceAllString(line, ""))
		switch {
		case strings.Contains(line, ": include file not found: "):
			// As for gcc, this ends the unit: the other errors follow from it.
			return strings.Join(append(lines, line), "\n")
		case line == "" || slices.Contains(lines, line):
		case strings.HasPrefix(line, "TODO"):
			internal = append(internal, line)
		default:
			lines = append(lines, line)
		}
	}
	if len(lines) == 0 {
		lines = internal
	}
	if len(lines) > maxMessages {
		lines = append(lines[:maxMessages], "too many errors")
	}
	return strings.Join(lines, "\n")
}
