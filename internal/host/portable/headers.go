package portable

import (
	"embed"
	"io/fs"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/host/cache"
)

// include holds the headers that are the same on all systems, under common, and those
// of Linux that its other headers need for each processor, under kernel.
//
//go:embed include
var include embed.FS

// intrinsicsHeaders declare the special instructions of processors.
const intrinsicsHeaders = "arm_neon arm_sve arm_acle arm_fp16 altivec vecintrin riscv_vector lsxintrin lasxintrin msa " +
	"immintrin x86intrin mmintrin xmmintrin emmintrin pmmintrin tmmintrin smmintrin nmmintrin wmmintrin"

// NoIntrinsics returns a directory in which the headers of intrinsics are empty.
func NoIntrinsics() (string, error) {
	texts := map[string]string{}
	for name := range strings.FieldsSeq(intrinsicsHeaders) {
		texts[name+".h"] = "/* The target has no special instructions. */\n"
	}
	return cache.Files("intrinsics", texts, 0o644)
}

// KernelHeaders returns a directory that stands in for Linux's <asm/...> of another processor.
func KernelHeaders() (string, error) {
	texts, err := readTree(include, "include/kernel")
	if err != nil {
		return "", err
	}
	return cache.Files("kernel", texts, 0o644)
}

// compilersHeaders come with every compiler, and depend on no system.
const compilersHeaders = "float.h iso646.h stdalign.h stdarg.h stdbool.h stdnoreturn.h"

// CommonHeaders returns a directory of headers for a system whose own are not at hand. They declare
// only what is the same everywhere. Each of Linux's in linuxDir, unless that is "", can be included too, but
// a use of its constants is an error, and not a silent turn to the other side of an #ifdef.
func CommonHeaders(linuxDir string) (string, error) {
	texts, err := readTree(include, "include/common")
	if err != nil {
		return "", err
	}
	linux := map[string]string{}
	if linuxDir != "" {
		linux, err = readTree(os.DirFS(linuxDir), ".")
		if err != nil {
			return "", err
		}
	}
	common := constantsIn(strings.Join(slices.Collect(maps.Values(texts)), ""))
	for name, text := range linux {
		if strings.HasPrefix(name, "bits/") || slices.Contains(strings.Fields(compilersHeaders), name) {
			continue
		}
		texts[name] += "\n"
		for _, constant := range constantsIn(text + linux["bits/"+strings.TrimPrefix(name, "sys/")]) {
			if !slices.Contains(common, constant) {
				// In code the name is undeclared, and in an #if the division fails.
				texts[name] += "#ifndef " + constant + "\n#define " + constant + " (" + constant + " / 0)\n#endif\n"
			}
		}
	}
	return cache.Files("common", texts, 0o644)
}

// constantsIn returns the macros without parameters that a header defines for its users.
func constantsIn(text string) []string {
	var names []string
	for _, match := range regexp.MustCompile(`(?m)^#\s*define\s+([A-Z]\w*)\s`).FindAllStringSubmatch(text, -1) {
		names = append(names, match[1])
	}
	return names
}

// readTree returns the headers under a directory, by their paths within it.
func readTree(fsys fs.FS, dir string) (map[string]string, error) {
	texts := map[string]string{}
	err := fs.WalkDir(fsys, dir, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".h") {
			return err
		}
		text, err := fs.ReadFile(fsys, path)
		texts[strings.TrimPrefix(path, dir+"/")] = string(text)
		return err
	})
	return texts, err
}
