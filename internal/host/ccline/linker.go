package ccline

import (
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/host/ccgoargs"
)

// The linker takes its long flags with one dash or two. These have one.
const (
	linkerFlagsWithValues = "-wrap -defsym -out-implib -L -l -u -undefined -e -entry -T -script -init -fini " + harmlessLinkerValues
	harmlessLinkerValues  = "-rpath -rpath-link -R -soname -h -z -m -Map -version-script -dynamic-list -retain-symbols-file -exclude-libs -dependency-file " +
		"-install_name -compatibility_version -current_version -exported_symbols_list -major-image-version -minor-image-version -subsystem -stack -framework"
	harmlessLinkerFlags = harmlessLinkerValues + ` -O* -v -V -version -verbose -help -s -S -x -X -E -( -) -pie -no-pie -*as-needed -*-group -no-undefined* -undefined-version
		-*allow-shlib-undefined -*gc-sections -*export-dynamic -*able-* -*fatal-warnings -*warn-* -build-id* -hash-style -sort-* -strip-* -relax -icf -Bsymbolic*
		-push-state -pop-state -*copy-dt-needed-entries -export-all-symbols -search_paths_first -headerpad_max_install_names -dead_strip* -single_module -compress-debug-sections`
)

// addForLinker takes one argument of -Wl.
func (p *reading) addForLinker(arg string) {
	waiting := p.linkerFlag
	p.linkerFlag = ""
	name, value, isAssigned := strings.Cut(arg, "=")
	if strings.HasPrefix(name, "--") {
		name = name[1:]
	}
	switch {
	case waiting != "":
		p.obeyLinker(waiting, arg)
	case arg == "":
	case !strings.HasPrefix(arg, "-"):
		p.Options = append(p.Options, ccgoargs.Option{Value: arg})
	case listed(linkerFlagsWithValues, name) && !isAssigned:
		p.linkerFlag = name
	case strings.HasPrefix(arg, "-l") || strings.HasPrefix(arg, "-L"):
		p.obeyLinker(arg[:2], arg[2:])
	default:
		p.obeyLinker(name, value)
	}
}

func (p *reading) obeyLinker(name, value string) {
	switch long := "-" + name; {
	case slices.Contains([]string{ccgoargs.Wrap, ccgoargs.WholeArchive, ccgoargs.NoWholeArchive, ccgoargs.OnlyArchives, ccgoargs.SharedFirst}, long):
		p.Options = append(p.Options, ccgoargs.Option{Name: long, Value: value})
	case name == "-l" || name == "-L":
		p.Options = append(p.Options, ccgoargs.Option{Name: name, Value: value})
	case name == "-out-implib":
		p.ImportLibrary = value
	case name == "-defsym":
		p.Refused = append(p.Refused, "-Wl,"+long)
	case !matchesAny(harmlessLinkerFlags, name):
		p.Unknown = append(p.Unknown, "-Wl,"+name)
	}
}
