package zlib

import (
	"bytes"
	gozlib "compress/zlib"
	"fmt"
	"hash/crc32"
	"io"
	"path/filepath"
	"sync"
	"syscall"
	"testing"
)

func deflated(t *testing.T, text []byte) []byte {
	stream, in, out := NewZStream(), CopyOf(text), New[byte](len(text))
	defer stream.Free()
	defer in.Free()
	defer out.Free()
	if status := DeflateInit_(stream, Z_BEST_SPEED, ZLIB_VERSION, SizeofZStream); status != Z_OK {
		t.Error(ZError(status))
	}
	defer DeflateEnd(stream)
	stream.SetNextIn(in)
	stream.SetAvailIn(uint32(len(text)))
	stream.SetNextOut(out)
	stream.SetAvailOut(uint32(len(text)))
	if status := Deflate(stream, Z_FINISH); status != Z_STREAM_END {
		t.Error(ZError(status))
	}
	return bytes.Clone(out.Slice(int(stream.TotalOut())))
}

func roundTrip(t *testing.T, text []byte) {
	if got := Crc32(0, text); got != uint64(crc32.ChecksumIEEE(text)) {
		t.Errorf("the CRC is %x", got)
	}
	packed := deflated(t, text)
	reader, err := gozlib.NewReader(bytes.NewReader(packed))
	if err != nil {
		t.Error(err)
		return
	}
	if inGo, err := io.ReadAll(reader); err != nil || !bytes.Equal(inGo, text) {
		t.Errorf("Go reads other bytes: %v", err)
	}
	in, out, size := CopyOf(packed), New[byte](2*len(text)), uint64(2*len(text))
	defer in.Free()
	defer out.Free()
	if status := Uncompress(out, &size, in, uint64(len(packed))); status != Z_OK || !bytes.Equal(out.Slice(int(size)), text) {
		t.Errorf("zlib reads other bytes: %d", status)
	}
}

func TestEightGoroutines(t *testing.T) {
	var group sync.WaitGroup
	for i := range 8 {
		group.Go(func() {
			for round := range 5 {
				roundTrip(t, bytes.Repeat(fmt.Appendf(nil, "goroutine %d in round %d, ", i, round), 500))
			}
		})
	}
	group.Wait()
}

func TestErrno(t *testing.T) {
	var file GzFile
	err := WithErrno(func() { file = Gzopen(filepath.Join(t.TempDir(), "none"), "r") })
	if !file.IsNil() || err != syscall.ENOENT {
		t.Error(err)
	}
}
