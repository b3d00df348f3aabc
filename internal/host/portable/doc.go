// Package portable describes the machine that C is compiled for: the target's system and
// processor, without vector instructions. It corrects what a C compiler says of its own
// machine, in predefined macros and in headers.
package portable
