// Package words is a C library for Go callers. Its Go is not in the repository:
//
//	go generate ./examples/words
//	go test -tags generated ./examples/words
package words

//go:generate go run ../../cmd/levcc bind -pta-api=c/words.h -o . c/words.c
