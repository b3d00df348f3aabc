package main

import (
	_ "embed"
	"io"
	"strings"
)

// helpText has a section for each command, after a line "== NAME".
//
//go:embed help.txt
var helpText string

func printHelp(out io.Writer, command string) error {
	sections := map[string]string{}
	for section := range strings.SplitSeq(helpText, "== ") {
		name, text, _ := strings.Cut(section, "\n")
		sections[name] = text
	}
	if command == "" {
		command = "levcc"
	}
	if sections[command] == "" {
		return unknownCommand(command)
	}
	_, err := io.WriteString(out, sections[command]+sections["flags"])
	return err
}
