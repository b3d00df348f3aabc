package ccline

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"modernc.org/opt"

	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/host/ccgoargs"
)

// ccgoFlags is one of ccgo's sets of flags, read from its source.
type ccgoFlags struct {
	set   *opt.Set
	names []string
	// read is what a parse has seen.
	read []ccgoargs.Option
}

func flagsOfCcgo(t *testing.T, file, function string) *ccgoFlags {
	dir := ctest.Must(exec.Command("go", "list", "-f", "{{.Dir}}", "modernc.org/ccgo/v4/lib").Output())
	source := ctest.Must(parser.ParseFile(token.NewFileSet(), filepath.Join(strings.TrimSpace(string(dir)), file), nil, 0))
	f := &ccgoFlags{set: opt.NewSet()}
	for _, decl := range source.Decls {
		if d, ok := decl.(*ast.FuncDecl); ok && d.Name.Name == function {
			for n := range ast.Preorder(d) {
				if call, ok := n.(*ast.CallExpr); ok {
					f.add(call)
				}
			}
		}
	}
	if len(f.names) < 80 {
		t.Fatalf("only %d flags are found in ccgo's %s", len(f.names), function)
	}
	return f
}

func (f *ccgoFlags) add(call *ast.CallExpr) {
	kind := types.ExprString(call.Fun)
	if !slices.Contains([]string{"set.Arg", "set.Opt", "set.OptionalArg"}, kind) {
		return
	}
	name := ctest.Must(strconv.Unquote(types.ExprString(call.Args[0])))
	record := func(flag, value string) error { //nolint:unparam // opt fixes the signature
		f.read = append(f.read, ccgoargs.Option{Name: flag, Value: value})
		return nil
	}
	f.names = append(f.names, "-"+name)
	switch kind {
	case "set.Arg":
		f.set.Arg(name, types.ExprString(call.Args[1]) == "true", record)
	case "set.OptionalArg":
		f.set.OptionalArg(name, record)
	default:
		f.set.Opt(name, func(flag string) error { return record(flag, "") })
	}
}

// parse returns ccgo's reading, or nil if it does not know a flag.
func (f *ccgoFlags) parse(args []string) *ccgoargs.Command {
	f.read = nil
	if f.set.Parse(args, func(arg string) error {
		if strings.HasPrefix(arg, "-") {
			return errors.ErrUnsupported
		}
		f.read = append(f.read, ccgoargs.Option{Value: arg})
		return nil
	}) != nil {
		return nil
	}
	return &ccgoargs.Command{Options: f.read}
}

func TestReadsCcgosOwnLineAsCcgoDoes(t *testing.T) {
	ccgo := flagsOfCcgo(t, "ccgo.go", "main")
	for _, name := range slices.DeleteFunc(ccgo.names, func(name string) bool { return name == "-exec" }) {
		for _, args := range [][]string{{name, "word", "a.c"}, {name + "word", "a.c"}, {name + "=word", "a.c"}} {
			want := ccgo.parse(args)
			if want == nil {
				continue
			}
			got := ctest.Must(ccgoargs.Parse("", "", args))
			// A value that a flag does not take is lost on ccgo, and passed on by us.
			idle := strings.Contains(args[0], "=") && want.Options[0].Value == ""
			if !idle && !slices.Equal(got.Options, want.Options) || !slices.Equal(ccgo.parse(got.Args()).Options, want.Options) {
				t.Errorf("%v: read as %v, and by ccgo as %v", args, got.Options, want.Options)
			}
		}
	}
}
