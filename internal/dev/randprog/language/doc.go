// Package language writes random C programs, from a seed, that test what C means
// rather than how it is optimized: types, initializers, attributes, layouts and names.
//
// A program has one result under gcc, and does not use long double. Each line that it
// prints starts with the number of the source line to look at. It uses only some of its
// kind's features, so that one fault does not hide the others, and its first comment
// lists them.
package language
