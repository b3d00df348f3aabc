// Command writers lists the functions of a C program that may write a global variable.
//
//	go run ./examples/writers total examples/ledger.c
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"runtime"

	"github.com/levcc/levcc/pass"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) < 3 {
		log.Fatal("usage: writers GLOBAL [flags] FILES")
	}
	// A task passes over its first argument, which is here the variable.
	task := pass.NewTask(runtime.GOOS, runtime.GOARCH, os.Args[1:], os.Stdout, os.Stderr, nil)
	program, err := task.Load(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	for _, fallback := range program.Fallbacks {
		log.Print("warning: ", fallback)
	}
	global, err := program.Global(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	for function := range program.Functions() {
		if err := report(function, global); err != nil {
			log.Fatal(err)
		}
	}
}

// report prints a function that may write the global, and the stores and calls to blame.
func report(function *pass.Function, global *pass.Object) error {
	effects, err := function.Effects()
	if err != nil || !effects.MayWrite.Has(global) {
		return err
	}
	fmt.Println(function.Name)
	for op := range function.Ops() {
		effects, err := op.Effects()
		if err != nil {
			return err
		}
		if effects.MayWrite.Has(global) {
			fmt.Printf("  %s\n", op)
		}
	}
	return nil
}
