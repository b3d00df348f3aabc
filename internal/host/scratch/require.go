//go:build require

package scratch

// This import keeps libc in go.mod, so that tests and examples find it in the checkout.
import _ "modernc.org/libc"
