package pass_test

import (
	"fmt"
	"log"
	"os"
	"runtime"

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
