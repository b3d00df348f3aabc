package main

import "fmt"

// report holds a line for each program, by where it passes.
type report struct {
	both, onlyStock, onlyLevcc, neither []string
}

// add takes why the program fails on each side, and prints a regression at once.
func (r *report) add(name, stock, levcc string) {
	switch {
	case stock == "" && levcc == "":
		r.both = append(r.both, name)
	case stock == "":
		r.onlyStock = append(r.onlyStock, name+": "+levcc)
		fmt.Printf("ONLY STOCK %s: %s\n", name, levcc)
	case levcc == "":
		r.onlyLevcc = append(r.onlyLevcc, name+": under stock ccgo: "+stock)
	default:
		r.neither = append(r.neither, name+": "+levcc)
	}
}

func (r *report) counts() string {
	return fmt.Sprintf("%d pass under both, %d only under stock ccgo, %d only under levcc, %d under neither",
		len(r.both), len(r.onlyStock), len(r.onlyLevcc), len(r.neither))
}

func (r *report) finish(verbose bool) error {
	section := func(title string, lines []string) {
		if len(lines) > 0 {
			fmt.Printf("\n%s:\n", title)
		}
		for _, line := range lines {
			fmt.Println("  " + line)
		}
	}
	if verbose {
		section("under both", r.both)
	}
	section("only under levcc", r.onlyLevcc)
	section("under neither", r.neither)
	section("only under stock ccgo", r.onlyStock)
	fmt.Printf("\n%s\n", r.counts())
	if len(r.onlyStock) > 0 {
		return fmt.Errorf("%d programs pass only under stock ccgo", len(r.onlyStock))
	}
	return nil
}
