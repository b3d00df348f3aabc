// Package cgo calls the same C through cgo, with the promises that make that cheapest.
package cgo

// #cgo noescape sum
// #cgo nocallback sum
// #cgo noescape checked_sum
// #cgo nocallback checked_sum
// #include "../c/sum.c"
import "C"

import "unsafe"

// Sum adds up the bytes.
func Sum(data []byte) uint32 {
	return uint32(C.sum((*C.uchar)(unsafe.SliceData(data)), C.size_t(len(data))))
}

// CheckedSum may also set errno.
func CheckedSum(data []byte) uint32 {
	return uint32(C.checked_sum((*C.uchar)(unsafe.SliceData(data)), C.size_t(len(data))))
}
