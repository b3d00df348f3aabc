// Command eliminations compares what levcc and gcc remove from the cases in testdata/eliminations.
//
//	go run ./internal/dev/eliminations [DIR]
//
// It prints a Markdown table with a row for each file, and names the cases on which they differ.
package main

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"path/filepath"
)

func main() {
	flag.Parse()
	if err := run(cmp.Or(flag.Arg(0), "testdata/eliminations")); err != nil {
		fmt.Fprintln(os.Stderr, "eliminations:", err)
		os.Exit(1)
	}
}

func run(dir string) error {
	files, err := filepath.Glob(filepath.Join(dir, "*.c"))
	if err != nil {
		return err
	}
	if len(files) == 0 {
		return fmt.Errorf("no C files in %s", dir)
	}
	var groups []group
	for _, file := range files {
		g, err := compare(file)
		if err != nil {
			return err
		}
		groups = append(groups, g)
	}
	fmt.Print(report(groups))
	return nil
}
