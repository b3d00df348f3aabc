// Package plan makes the back end's decisions that concern more than one function.
//
// The conventions are ccgo's, so that its code and the library call these bodies and are
// called by them: a pointer is a uintptr, each function takes the thread's *libc.TLS
// first, and memory whose address travels lives in a frame that the TLS hands out.
//
// [New] finds the functions and names the data. [Program.Prepare] makes the calls of one
// function fit their callees. [Program.Complete] then decides which locals are Go variables,
// lays out the frames for the others, places the polls for signals, and adds wrappers.
package plan
