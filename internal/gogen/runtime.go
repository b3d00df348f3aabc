package gogen

import (
	_ "embed"
	"regexp"
	"strings"

	"github.com/levcc/levcc/internal/host/stub"
)

// The helpers that bodies call, as Go declarations with a blank line between each two.
var (
	//go:embed runtime/common.txt
	commonRuntime string
	//go:embed runtime/bytes.txt
	bytesRuntime string
	//go:embed runtime/counted.txt
	countedRuntime string
	//go:embed runtime/sized.txt
	sizedRuntime string
	//go:embed runtime/stacked.txt
	stackedRuntime string
)

// addRuntime offers the helpers to the file, which takes those that it refers to.
func (g *generator) addRuntime() {
	frames, stacked := sizedRuntime, ""
	if g.hasOwnStack() {
		frames, stacked = stackedRuntime, " - __levcc_top"
	} else if g.CountedFrames {
		frames = countedRuntime
	}
	qualifiers := strings.NewReplacer(
		"libc.", g.file.Libc, "unsafe.", g.unsafe+".", "math.", g.file.Import("math")+".",
		"PART", itoa(stackPart), "LARGEST", itoa(maxStackedFrame), "MEASURED", itoa(measuredFrame), "STACKED", stacked,
		"strings.", g.file.Import("strings")+".", "FRAMES", g.framesType(), "bits.", g.file.Import("math/bits")+".", "atomic.", g.file.Import("sync/atomic")+".",
	)
	declared := regexp.MustCompile(`(?m)^(?:func|var) (\w+)`)
	for declaration := range strings.SplitSeq(qualifiers.Replace(commonRuntime+"\n"+bytesRuntime+"\n"+frames), "\n\n") {
		name := declared.FindStringSubmatch(declaration)[1]
		g.own[name], g.added = true, append(g.added, stub.Declaration{Name: name, Text: declaration, Optional: true})
	}
}

// framesType spells what says which frames exist. The helpers call it FRAMES.
func (g *generator) framesType() string {
	if g.hasOwnStack() {
		return "[2]uintptr"
	}
	if g.CountedFrames {
		return "int"
	}
	return g.file.Libc + "TLSCheckpoint"
}
