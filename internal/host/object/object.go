// Package object reads and writes what levcc adds to ccgo's object files.
//
// An object is ccgo's own, so that stock ccgo can link it, followed by one
// comment line:
//
//	//levcc:object VERSION DATA
//
// DATA is the base64 of the gzip of a Payload as JSON. In version 1 its text has no pragmas, and
// it has no layout. Every later levcc must read every earlier version.
package object

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"go/parser"
	"go/token"
	"regexp"
	"strconv"
)

// Version is the format that Attach writes.
const Version = 2

const marker = "\n//levcc:object "

// Payload is all that the link step needs to compile a unit again.
type Payload struct {
	// File is the source file's name as it was given.
	File string `json:"file"`
	// Flags are the ccgo flags that it was compiled with.
	Flags []string `json:"flags"`
	// Text is the unit, preprocessed.
	Text []byte `json:"text"`
	// GCCLayout is -pta-layout=gcc.
	GCCLayout bool `json:"gccLayout,omitempty"`
}

// Attach returns ccgo's object with the payload added.
func Attach(object []byte, p Payload) ([]byte, error) {
	out := bytes.NewBuffer(object)
	fmt.Fprintf(out, "%s%d ", marker, Version)
	encoder := base64.NewEncoder(base64.StdEncoding, out)
	compressor := gzip.NewWriter(encoder)
	err := errors.Join(json.NewEncoder(compressor).Encode(p), compressor.Close(), encoder.Close())
	out.WriteByte('\n')
	return out.Bytes(), err
}

// Extract returns the payload of an object, or nil for one of stock ccgo.
func Extract(object []byte) (*Payload, error) {
	at := bytes.LastIndex(object, []byte(marker))
	if at < 0 {
		return nil, nil
	}
	number, data, _ := bytes.Cut(bytes.TrimSpace(object[at+len(marker):]), []byte(" "))
	if version, err := strconv.Atoi(string(number)); err != nil || version < 1 || version > Version {
		return nil, fmt.Errorf("object format %q is not one that this levcc reads (up to %d); upgrade levcc or compile the file again", number, Version)
	}
	var p Payload
	decompressor, err := gzip.NewReader(base64.NewDecoder(base64.StdEncoding, bytes.NewReader(data)))
	if err == nil {
		err = json.NewDecoder(decompressor).Decode(&p)
	}
	if err != nil {
		return nil, damaged(err)
	}
	return &p, nil
}

func damaged(cause error) error {
	return fmt.Errorf("the object is damaged (%w); compile the file again", cause)
}

// CheckStock reports an object without a payload that is not whole.
func CheckStock(object []byte) error {
	_, err := parser.ParseFile(token.NewFileSet(), "", object, parser.SkipObjectResolution)
	if err != nil {
		return damaged(errors.New("it is cut short, or is no Go"))
	}
	return nil
}

// Functions returns the external functions that a ccgo object defines.
func Functions(object []byte) []string {
	var names []string
	for _, m := range regexp.MustCompile(`\bfunc X(\w+)\(`).FindAllSubmatch(object, -1) {
		names = append(names, string(m[1]))
	}
	return names
}
