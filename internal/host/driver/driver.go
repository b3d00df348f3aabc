// Package driver runs unmodified ccgo, to compile units and to link their objects.
package driver

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	ccgo "modernc.org/ccgo/v4/lib"

	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/diagnostic"
	"github.com/levcc/levcc/internal/host/environment"
	"github.com/levcc/levcc/internal/host/overlay"
)

// Driver runs ccgo for one command.
type Driver struct {
	GOOS, GOARCH string
	// Name is the command's, and Recorded the arguments that generated files name.
	Name     string
	Recorded []string
	Command  *ccgoargs.Command
	// FS is the caller's file system, or nil, and Sources reads C through it.
	FS             fs.FS
	Sources        *overlay.Checked
	Stdout, Stderr io.Writer
	// Temp is where ccgo works, so that a failure leaves nothing behind.
	Temp string
}

// Run runs stock ccgo.
func (d *Driver) Run(stderr io.Writer, args []string, fsys fs.FS) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("ccgo failed: %v", r)
		}
		if err != nil {
			err = errors.New(diagnostic.Tidy(err.Error()))
		}
	}()
	var settings []string
	if d.Command != nil && d.Command.Exec == nil {
		settings = d.Command.CompilerSetting()
	}
	if d.Command != nil {
		settings = append(settings, d.Command.GoSettings()...)
	}
	return environment.With(settings, ccgo.NewTask(d.GOOS, d.GOARCH, append([]string{d.Name}, args...), d.Stdout, stderr, fsys).Main)
}

// TempPath returns the path of a temporary file.
func (d *Driver) TempPath(name string) string { return filepath.Join(d.Temp, name) }

// Sign returns one of ccgo's outputs with the user's command line in its first line.
func (d *Driver) Sign(data []byte) []byte {
	heading, rest, _ := bytes.Cut(data, []byte("\n"))
	if start, end := bytes.IndexByte(heading, '\''), bytes.LastIndexByte(heading, '\''); start < end {
		escape := strings.NewReplacer("\n", `\n`, "\r", `\r`, "//go:build", `\/\/go:build`, "// +build", `\/\/ \x2bbuild`)
		command := strings.Join(append([]string{filepath.Base(d.Name)}, d.Recorded...), " ")
		data = slices.Concat(heading[:start+1], []byte(strings.ToValidUTF8(escape.Replace(command), "?")), heading[end:], []byte("\n"), rest)
	}
	return data
}
