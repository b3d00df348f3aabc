package lengths

import "testing"

// This compiles only if each of these takes C memory.
var (
	_ = []func(Ptr[byte], uint64, uint64) int32{TwoNamed, Rows}

	_ func(uint64, Ptr[byte], uint64) int32    = SizeFirst
	_ func(Ptr[byte], uint64, int32) int32     = OneElement
	_ func(Ptr[byte], uint64) int32            = Wider
	_ func(Ptr[int32], uint64) int32           = InBytes
	_ func(Ptr[int32], int32, int32) int32     = Grid
	_ func(Ptr[byte], uint64, Ptr[byte]) int32 = Keyed
	_ func(Ptr[byte], []byte) int32            = Compare
	_ func(Ptr[byte], Bounds) int32            = UpTo
	_ func(func(Ptr[byte], uint64))            = WithSizeType
	_ func(func(Ptr[byte], int32))             = WithLetter
	_ func(func(Ptr[byte], Ptr[byte]))         = WithEnd
)

// To ask whether two strings are the same one is no search for an end.
var _ func(string, Bounds) int32 = IsEnd

func TestPlainLengths(t *testing.T) {
	data := []byte{1, 'Z'}
	got := [...]int32{LikeRead(0, data), HasMagic(data), Wrap(data, 7), Named("ab", data), Utf8Length("été")}
	if got != [...]int32{91, 1, 13, 93, 5} {
		t.Error(got)
	}
}
