//go:build !race && !msan && !asan && !checkptr

package call

// Copies is set where Go checks pointers.
const Copies = false
