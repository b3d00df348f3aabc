package md4c

import (
	"fmt"
	"sync"
	"testing"
)

// outline returns the text, with the level of each heading before it.
func outline(markdown string, text func(string) string) (found string) {
	parser, input := NewMD_PARSER(), CString(markdown)
	defer parser.Free()
	defer input.Free()
	ignoreSpan := func(MD_SPANTYPE, Ptr[byte], Ptr[byte]) int32 { return 0 }
	defer parser.SetEnterSpan(ignoreSpan).Release()
	defer parser.SetLeaveSpan(ignoreSpan).Release()
	defer parser.SetLeaveBlock(func(MD_BLOCKTYPE, Ptr[byte], Ptr[byte]) int32 { return 0 }).Release()
	defer parser.SetEnterBlock(func(kind MD_BLOCKTYPE, detail, _ Ptr[byte]) int32 {
		if kind == MD_BLOCK_H {
			found += fmt.Sprintf("<%d>", Cast[MD_BLOCK_H_DETAIL](detail).Get().Level)
		}
		return 0
	}).Release()
	defer parser.SetText(func(_ MD_TEXTTYPE, data []byte, _ Ptr[byte]) int32 {
		found += text(string(data))
		return 0
	}).Release()
	MdParse(input, uint32(len(markdown)), parser, Ptr[byte]{})
	return found
}

func html(markdown string) (out string) {
	input := CString(markdown)
	defer input.Free()
	_, output := MdHtml(input, uint32(len(markdown)), func(data []byte, _ Ptr[byte]) { out += string(data) }, Ptr[byte]{}, MD_DIALECT_GITHUB, 0)
	output.Release()
	return out
}

func TestEightGoroutines(t *testing.T) {
	var group sync.WaitGroup
	for i := range 8 {
		group.Go(func() {
			markdown := fmt.Sprintf("## Part %d\n\n~~old~~", i)
			for range 50 {
				if got := outline(markdown, func(s string) string { return s }); got != fmt.Sprintf("<2>Part %d~~old~~", i) {
					t.Error(got)
				}
				if got := html(markdown); got != fmt.Sprintf("<h2>Part %d</h2>\n<p><del>old</del></p>\n", i) {
					t.Error(got)
				}
			}
		})
	}
	group.Wait()
}

func TestPanic(t *testing.T) {
	defer func() {
		if got := recover(); got != "text" {
			t.Error(got)
		}
	}()
	outline("text", func(s string) string { panic(s) })
}
