package pass_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"runtime"
	"slices"

	"github.com/levcc/levcc/pass"
)

func ExampleTask_Query() {
	task := pass.NewTask(runtime.GOOS, runtime.GOARCH, []string{"levcc", "../examples/matrix.c"}, os.Stdout, os.Stderr, nil)
	answer, err := task.Query(pass.Question{File: "matrix.c", Line: 25, Expressions: []string{"out->cells", "a->cells"}, Why: true})
	if err != nil {
		log.Fatal(err)
	}
	target := answer.Pointers[0].Targets[0]
	fmt.Println(answer.Alias)
	fmt.Println(target.Kind, target.Position, target.CallPath)
	fmt.Println(target.Why[1])
	// Output:
	// no
	// heap ../examples/matrix.c:8 [../examples/matrix.c:16:13 ../examples/matrix.c:31:20]
	// ../examples/matrix.c:16: stored in m->cells
}

func ExampleTask_Check() {
	task := pass.NewTask(runtime.GOOS, runtime.GOARCH, []string{"levcc", "../testdata/alias/quda_figure4.c"}, os.Stdout, os.Stderr, nil)
	assertions, err := task.Check()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(assertions[0])
	// Output: ../testdata/alias/quda_figure4.c:10: NOALIAS: ok (no)
}

func ledger(flags ...string) *pass.Task {
	return pass.NewTask(runtime.GOOS, runtime.GOARCH, append([]string{"levcc", "../examples/ledger.c"}, flags...), os.Stdout, os.Stdout, nil)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func ledgerFunction(name string) (*pass.Program, *pass.Function) {
	program, err := ledger().Load(context.Background())
	check(err)
	function, err := program.Function(name)
	check(err)
	return program, function
}

func ExampleTask_QueryAll() {
	answers, err := ledger().QueryAll([]pass.Question{
		{File: "ledger.c", Line: 9, Expressions: []string{"counter"}},
		{File: "ledger.c", Line: 25, Expressions: []string{"rent", "food"}},
	})
	check(err)
	fmt.Println(len(answers[0].Pointers[0].Targets), answers[1].Alias)
	// Output: 2 no
}

func ExampleTask_Load() {
	program, err := ledger().Load(context.Background())
	check(err)
	for function := range program.Functions() {
		counts := map[pass.OpKind]int{}
		for block := range function.Blocks() {
			for _, op := range block.Ops {
				counts[op.Kind]++
			}
		}
		fmt.Println(function.Name, function.Position.Line, counts[pass.Load], counts[pass.Store], counts[pass.Call], counts[pass.Copy]+counts[pass.Fill]+counts[pass.Other])
	}
	// Output:
	// add 9 1 1 0 0
	// complain 11 0 0 1 0
	// book 13 2 4 1 0
	// fresh 21 0 0 1 0
	// main 23 4 0 6 0
}

// Only what the questions ask about is cloned.
func ExampleTask_Load_questions() {
	targetsOfRent := func(program *pass.Program) string {
		main, err := program.Function("main")
		check(err)
		for variable := range main.Variables() {
			if variable.Text == "rent" {
				targets, err := variable.Targets()
				check(err)
				return targets.String()
			}
		}
		return ""
	}
	for _, ask := range []func(*pass.Program){func(*pass.Program) {}, func(program *pass.Program) { targetsOfRent(program) }} {
		program, err := ledger().Load(context.Background(), ask)
		check(err)
		fmt.Println(targetsOfRent(program))
	}
	// Output:
	// {malloc@../examples/ledger.c:21}
	// {malloc@../examples/ledger.c:21<../examples/ledger.c:24:23}
}

func ExampleOp_Alias() {
	_, book := ledgerFunction("book")
	ops := slices.Collect(book.Ops())
	for _, other := range ops[1:4] {
		verdict, err := ops[0].Alias(other)
		check(err)
		fmt.Println(other.Kind, other.Text, other.Width, verdict, verdict == pass.No)
	}
	// Output:
	// load latest 8 no true
	// store e->next 8 no true
	// store e->amount 4 must false
}

func ExampleOp_Writes() {
	_, main := ledgerFunction("main")
	ops := slices.Collect(main.Ops())
	bookRent, bookFood, loadRent := ops[2], ops[3], ops[4]
	for _, call := range []*pass.Op{bookRent, bookFood} {
		writes, err := call.Writes(loadRent)
		check(err)
		reads, err := call.Reads(loadRent)
		check(err)
		fmt.Println(call, writes == pass.Must, reads == pass.May)
	}
	// Output:
	// ../examples/ledger.c:25:2: call book true false
	// ../examples/ledger.c:26:2: call book false false
}

func ExampleFunction_Effects() {
	program, book := ledgerFunction("book")
	effects, err := book.Effects()
	check(err)
	errors, err := program.Global("errors")
	check(err)
	fmt.Println(effects.MayWrite.Has(errors), effects.MayWrite.IsComplete(), effects.MustWrite, effects.Args[0].MayKeep)
	for place := range effects.MayWrite.All() {
		if place.Object.Kind == "global" {
			fmt.Println(place.Name)
		}
	}
	// Output:
	// false true [4 bytes at e 8 bytes at e+8 8 bytes at &latest 4 bytes at &total] true
	// latest
	// total
}

func ExampleFunction_Loan() {
	task := pass.NewTask(runtime.GOOS, runtime.GOARCH, []string{"levcc", "../examples/words/c/words.c"}, os.Stdout, os.Stderr, nil)
	program, err := task.Load(context.Background())
	check(err)
	for _, name := range []string{"counter_find", "counter_free"} {
		function, err := program.Function(name)
		check(err)
		for i, param := range function.Params {
			loan, err := function.Loan(i)
			check(err)
			if loan.Obstacle != "" {
				fmt.Printf("%s: line %d %s\n", param.Text, loan.Position.Line, loan.Obstacle)
			} else {
				fmt.Printf("%s: reads %t, writes %t, width %d\n", param.Text, loan.MayRead, loan.MayWrite, loan.Width)
			}
		}
	}
	// Output:
	// c: reads true, writes false, width 8
	// word: reads true, writes false, width -1
	// count: reads false, writes true, width 4
	// c: line 24 frees it
}

func ExampleProgram_Callers() {
	program, add := ledgerFunction("add")
	calls, err := program.Callers(add)
	check(err)
	for _, call := range calls {
		callees, _, err := call.Callees()
		check(err)
		effects, err := call.Effects()
		check(err)
		fmt.Println(call.Function.Name, "calls", callees[0].Name, "to write", effects.MayWrite)
	}
	// Output:
	// complain calls add to write {errors}
	// book calls add to write {total}
}

func ExampleOp_MemorySSA() {
	_, add := ledgerFunction("add")
	for op := range add.Ops() {
		mus, chis, err := op.MemorySSA()
		check(err)
		for _, mu := range mus {
			fmt.Println(op.Kind, "uses", mu.Version.Name, "if", mu.Condition)
		}
		for _, chi := range chis {
			fmt.Println(op.Kind, "makes", chi.New.Name, "of", chi.Old.Name, chi.IsMust, len(chi.New.Mus))
		}
	}
	// Output:
	// load uses {errors, total}_1 if true
	// store makes {errors, total}_2 of {errors, total}_1 true 1
}

// This pass gives a load the value of the store that defines its version.
func ExampleTask_AddPass() {
	task := ledger("-pta-off=loads,inline", "-pta-stats="+os.DevNull)
	check(task.AddPass("forward", func(r *pass.Rewriter) error {
		for load := range r.Function.Ops() {
			mus, _, err := load.MemorySSA()
			if err != nil {
				return err
			}
			if load.Kind != pass.Load || len(mus) == 0 || mus[0].Version.Chi == nil {
				continue
			}
			store := mus[0].Version.Chi.Op
			isAnothers := func(mu *pass.Mu) bool { return mu.Version.Chi == nil || mu.Version.Chi.Op != store }
			if store.Kind != pass.Store || slices.ContainsFunc(mus, isAnothers) {
				check(r.Miss(load, store, "it may be written by"))
				continue
			}
			if verdict, _ := store.Alias(load); verdict == pass.Must {
				replaced, err := r.ReplaceLoad(load, store.Value, "it was just stored")
				check(err)
				if replaced && !r.IsTrial {
					fmt.Println(load, "is", store.Value.Text)
				}
			}
		}
		return nil
	}))
	check(task.Analyze())
	// Output: ../examples/ledger.c:18:17: load e->amount is amount
}

func ExampleRewriter_RemoveStore() {
	task := ledger("-pta-off=stores,inline", "-pta-stats="+os.DevNull)
	check(task.AddPass("overwritten", func(r *pass.Rewriter) error {
		for store := range r.Function.Ops() {
			_, chis, err := store.MemorySSA()
			check(err)
			isNeeded := func(chi *pass.Chi) bool {
				return len(chi.New.Mus)+len(chi.New.Phis) > 0 || len(chi.New.Chis) != 1 || !chi.New.Chis[0].IsMust
			}
			if store.Kind == pass.Store && !store.IsVolatile && !r.IsTrial && !slices.ContainsFunc(chis, isNeeded) {
				removed, err := r.RemoveStore(store, "the next store overwrites it")
				fmt.Println(store, removed, err)
			}
		}
		return nil
	}))
	check(task.Analyze())
	// Output: ../examples/ledger.c:14:12: store e->amount true <nil>
}
