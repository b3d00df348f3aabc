// Package speed compares a bound call with one through cgo.
package speed

//go:generate go run ../../../../cmd/levcc bind -pta-api=c/sum.h -o bound c/sum.c
