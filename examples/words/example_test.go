//go:build generated

package words_test

import (
	"bytes"
	"fmt"

	"github.com/levcc/levcc/examples/words"
)

func Example() {
	counter := words.CounterNew()
	defer words.CounterFree(counter)
	words.CounterAdd(counter, []byte("to be or not to be"))
	fmt.Println(words.CounterFind(counter, "be"))
	words.CounterEach(counter, func(word string, times int32) { fmt.Println(word, times) })

	long := bytes.Repeat([]byte("a"), words.WORDS_MAX_LENGTH+1)
	fmt.Println(words.WithErrno(func() { words.CounterAdd(counter, long) }))
	// Output:
	// true 2
	// not 1
	// or 1
	// be 2
	// to 2
	// file name too long
}
