// Command ccgo is stock ccgo, for tests of the objects that the two exchange.
package main

import (
	"log"
	"os"
	"runtime"

	ccgo "modernc.org/ccgo/v4/lib"
)

func main() {
	if err := ccgo.NewTask(runtime.GOOS, runtime.GOARCH, os.Args, os.Stdout, os.Stderr, nil).Main(); err != nil {
		log.Fatal(err)
	}
}
