//go:build corpus

package corpus

// The import keeps the module in go.mod. Its files are read from the module
// cache, since linking them in would add 130 MB to every test binary.
import _ "modernc.org/ccorpus2"
