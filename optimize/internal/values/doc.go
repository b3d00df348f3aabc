// Package values has the passes that rewrite arithmetic and branches. They ask nothing about memory.
package values
