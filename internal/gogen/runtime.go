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

// helperPrefix starts the name of each helper in those files, and of each intrinsic of the IR.
const helperPrefix = "__levcc_"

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
	text := qualifiers.Replace(commonRuntime + "\n" + bytesRuntime + "\n" + frames)
	declared := regexp.MustCompile(`(?m)^(?:func|var) (\w+)`)
	for _, match := range declared.FindAllStringSubmatch(text, -1) {
		g.helpers[match[1]] = g.file.Names.Fresh(match[1])
	}
	text = regexp.MustCompile(helperPrefix+`\w+`).ReplaceAllStringFunc(text, g.helper)
	for declaration := range strings.SplitSeq(text, "\n\n") {
		name := declared.FindStringSubmatch(declaration)[1]
		g.added = append(g.added, stub.Declaration{Name: name, Text: declaration, Optional: true})
	}
}

// helper returns the file's name for a helper, which is given with or without helperPrefix.
func (g *generator) helper(name string) string {
	inFile, ok := g.helpers[helperPrefix+strings.TrimPrefix(name, helperPrefix)]
	if !ok {
		panic("there is no helper " + name)
	}
	return inFile
}

// callHelper renders a call of a helper.
func (g *generator) callHelper(name string, args ...string) string {
	return g.helper(name) + "(" + strings.Join(args, ", ") + ")"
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
