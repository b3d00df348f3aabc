package gogen

import (
	"embed"
	"regexp"
	"strconv"
	"strings"

	"github.com/levcc/levcc/internal/host/stub"
)

// runtimeFiles holds the helpers that bodies call, as Go declarations with a blank line
// between each two. Words in capitals stand for what depends on the program.
//
//go:embed runtime
var runtimeFiles embed.FS

// helperPrefix starts the name of each helper in those files, and of each intrinsic of the IR.
const helperPrefix = "__levcc_"

func runtimeText(names ...string) (text string) {
	for _, name := range names {
		content, err := runtimeFiles.ReadFile("runtime/" + name + ".txt")
		if err != nil {
			panic(err)
		}
		text += string(content) + "\n"
	}
	return text
}

// forWidths returns a copy of a file for each number of bits.
func forWidths(name string, widths ...int64) (text string) {
	for _, bits := range widths {
		text += strings.NewReplacer("BITS", itoa(bits), "BYTES", itoa(bits/8)).Replace(runtimeText(name))
	}
	return text
}

// runtimeSource returns the helpers that suit the program, with the file's names for their imports.
func (g *generator) runtimeSource() string {
	frames, stacked := "sized", ""
	if g.hasOwnStack() {
		frames, stacked = "stacked", " - __levcc_top"
	} else if g.CountedFrames {
		frames = "counted"
	}
	text := runtimeText("common", "complex", "bytes", "jumps", "signals", "atomics", frames) +
		forWidths("narrow", 8, 16) + forWidths("wide", 32, 64) + forWidths("widths", 8, 16, 32, 64)
	replacements := []string{
		"libc.", g.file.Libc, "FRAMES", g.framesType(), "STACKED", stacked, "MIXED", strconv.FormatBool(g.Foreign || g.keepsSource()),
		"CHECKED", itoa(maxChecked), "PART", itoa(stackPart), "LARGEST", itoa(maxStackedFrame), "MEASURED", itoa(measuredFrame),
	}
	for _, importPath := range []string{"math", "math/bits", "reflect", "runtime/debug", "strings", "sync", "sync/atomic", "syscall", "time", "unsafe"} {
		name := importPath[strings.LastIndexByte(importPath, '/')+1:]
		replacements = append(replacements, name+".", g.file.Import(importPath)+".")
	}
	return strings.NewReplacer(replacements...).Replace(strings.TrimSpace(text))
}

// addRuntime offers the helpers to the file, which takes those that it refers to.
func (g *generator) addRuntime() {
	text := g.runtimeSource()
	declared := regexp.MustCompile(`(?m)^(?:func|var) (\w+)`)
	for _, match := range declared.FindAllStringSubmatch(text, -1) {
		g.helpers[match[1]] = g.file.Names.Fresh(match[1])
	}
	text = regexp.MustCompile(helperPrefix+`\w+`).ReplaceAllStringFunc(text, g.helper)
	for declaration := range strings.SplitSeq(text, "\n\n") {
		g.offer(declared.FindStringSubmatch(declaration)[1], declaration)
	}
}

// offer adds a declaration that the file has only if it refers to it.
func (g *generator) offer(name, text string) {
	g.added = append(g.added, stub.Declaration{Name: name, Text: text, Optional: true})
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
	if g.CountedFrames && !g.hasOwnStack() {
		return "int"
	}
	return "[2]uintptr"
}
