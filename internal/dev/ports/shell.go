package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
)

// timeLimit ends a build step or a test that hangs.
const timeLimit = "30m"

// shell runs commands in a directory, with more variables in their environment.
type shell struct {
	dir string
	env []string
}

// run runs a command, and writes all that it prints to the file log.
func (s shell) run(ctx context.Context, log string, args ...string) error {
	file, err := os.Create(log)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	// timeout passes each signal on to the command's children too.
	cmd := exec.CommandContext(ctx, "timeout", slices.Concat([]string{"--kill-after=10", timeLimit}, args)...)
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	cmd.Dir = s.dir
	cmd.Env = slices.Concat(os.Environ(), []string{"LC_ALL=C"}, s.env)
	cmd.Stdout = file
	cmd.Stderr = file
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("`%s`: %w: %s", strings.Join(args, " "), err, log)
	}
	return nil
}

// script is run for shell text, which fails if any of its commands does.
func (s shell) script(ctx context.Context, log, text string) error {
	return s.run(ctx, log, "bash", "-e", "-o", "pipefail", "-c", text)
}

func shellScript(line string) []byte { return []byte("#!/bin/sh\n" + line + "\n") }
