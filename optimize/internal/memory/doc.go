// Package memory has the passes that remove and move loads and stores, and those that split
// locals and copies into scalars.
package memory
