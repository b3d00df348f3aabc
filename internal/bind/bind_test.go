package bind

import (
	"strings"
	"testing"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/cfront/ctypes"
)

func TestExportedNames(t *testing.T) {
	for inC, want := range map[string]string{
		"mdb_env_open": "MdbEnvOpen", "deflateInit_": "DeflateInit_", "MD_PARSER": "MD_PARSER", "MDB_val": "MDBVal",
		"XXH3_64bits": "XXH3_64bits", "_private": "Private", "_": "X", "_1": "X1", "a$b": "A_b", "été": "Été", "長さ": "X長さ",
	} {
		if got := exportedName(inC); got != want {
			t.Errorf("%s becomes %s, want %s", inC, got, want)
		}
	}
}

// pairsOf takes parameters such as "*src srcSize". A pointer is to constant characters, and any other is an int.
func pairsOf(t *testing.T, list string) string {
	abi, err := cc.NewABI("linux", "amd64")
	if err != nil {
		t.Fatal(err)
	}
	target := ctypes.NewTarget(abi, "linux", "amd64")
	s := &signature{}
	for word := range strings.FieldsSeq(list) {
		name, isPointer := strings.CutPrefix(word, "*")
		p := &parameter{cName: name, cType: target.Basic(ctypes.Int), Facts: Facts{Width: -1}}
		if isPointer {
			p.cType = target.PointerTo(target.Basic(ctypes.Char))
			p.elem = "byte"
		}
		s.parameters = append(s.parameters, p)
	}
	s.pairLengths()
	var pairs []string
	for _, p := range s.parameters {
		if p.length != nil {
			pairs = append(pairs, p.cName+":"+p.length.cName)
		}
	}
	return strings.Join(pairs, " ")
}

func TestLengths(t *testing.T) {
	for list, want := range map[string]string{
		"*buf len":                      "buf:len",
		"*s buflen":                     "s:buflen",
		"*src *dst srcSize dstCapacity": "src:srcSize dst:dstCapacity",
		"*dictionary level dictLength":  "dictionary:dictLength",
		"*key key_len *value value_len": "key:key_len value:value_len",
		"*name len":                     "name:len",
		"*buf size nitems":              "",
		"*buf block_size":               "",
		"*buf flags":                    "",
		"*path size":                    "",
		"*word count":                   "",
	} {
		if got := pairsOf(t, list); got != want {
			t.Errorf("(%s) pairs %q, want %q", list, got, want)
		}
	}
}
