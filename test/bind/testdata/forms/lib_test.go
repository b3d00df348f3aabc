package forms

import (
	"errors"
	"math"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
)

func want[T comparable](t *testing.T, got, wanted T) {
	t.Helper()
	if got != wanted {
		t.Errorf("got %v, want %v", got, wanted)
	}
}

func wantPanic(t *testing.T, part string, f func()) {
	t.Helper()
	defer func() {
		if text, _ := recover().(string); !strings.Contains(text, part) {
			t.Errorf("the panic is %q, and lacks %q", text, part)
		}
	}()
	f()
}

func inEight(work func()) {
	var group sync.WaitGroup
	for range 8 {
		group.Go(work)
	}
	group.Wait()
}

func TestConstants(t *testing.T) {
	want(t, [...]int{ERR_MISSING, FLAG_B, FLAG_BOTH, FLAG_ALIAS, POINT_SIZE, LAST_COLOR, FOUR, GREEN}, [...]int{-30798, 8, 9, 1, 24, 6, 4, 5})
	want(t, uint64(ALL_BITS), math.MaxUint64)
	want(t, HALF, 0.5)
	want(t, GREETING, "say \"hi\"\n`*/`")
	want(t, NOWHERE.Add(1).IsNil(), true)
}

func TestSlicesAndStrings(t *testing.T) {
	values := make([]int32, 4)
	Fill(values[:3], 7)
	want(t, [4]int32(values), [4]int32{7, 7, 7, 0})
	want(t, Dot(values, []int32{1, 2, 3, 4}), 42)
	wantPanic(t, "differ in length", func() { Dot(values, nil) })
	want(t, CountA("banana"), 3)
	wantPanic(t, "too long", func() { CountA(strings.Repeat("a", 256)) })
	want(t, [...]bool{IsNull(nil), IsNull([]byte{}), IsNull([]byte{1})}, [...]bool{true, false, false})
	want(t, FirstLine("ab\ncd"), 2)
	want(t, FirstLine(strings.Repeat("a", 5000)), 5000)
	want(t, FirstLine(""), 0)
	want(t, ColorName(BLUE)+ColorName(RED), "blue")

	text := CString("banana")
	defer text.Free()
	want(t, CountBetween(text, text.Add(4)), 2)
	start, length := Prefix()
	want(t, string(start.Slice(int(length))), "ab")

	overlapping := []byte("abcde")
	Shift(overlapping[1:], overlapping)
	want(t, string(overlapping), "aaaaa")

	out := New[byte](32)
	defer out.Free()
	Digest(out)
	want(t, Sum(out.Slice(32)), 7*32)
}

func TestResultsAndVariables(t *testing.T) {
	quotient, remainder := Divide(7, 2)
	want(t, [...]int32{quotient, remainder}, [...]int32{3, 1})
	n := int64(4)
	Increment(&n)
	Increment(nil)
	want(t, n, 5)
	p := Origin()
	MoveX(&p, 8)
	want(t, Mirrored(p), Point{X: -8, Y: 2, Tag: [3]byte{3}, Weight: 4})
	_, store := StoreOpen()
	want(t, StoreClose(store), 9)
	want(t, Func(1, 2, Twice(3)), 9)
}

func TestRecordsInCMemory(t *testing.T) {
	m, name := NewMixed(), CString("name")
	defer m.Free()
	defer name.Free()
	m.SetC(1)
	m.SetHigh(511)
	m.SetLow(-2)
	m.SetOn(true)
	m.SetWhole(1000)
	m.At().Set(Point{Y: 20000})
	m.Row()[3] = -10
	m.SetName(name)
	before := Calls().Get()
	want(t, MixedTotal(m), 1+511-2+1+1000+20000-10+4)
	want(t, Calls().Get(), before+1)
	want(t, [...]int32{m.Low(), int32(m.High()), m.Free_()}, [...]int32{-2, 511, 0})
	want(t, Aligned().Get()+Misalignment(), 3)
	tight := Tighten(77)
	defer tight.Free()
	want(t, tight.N(), 77)
	want(t, SizeofTight, 5)
}

func grow(depth int) int {
	var room [1024]byte
	if depth == 0 {
		return 0
	}
	return grow(depth-1) + int(room[depth%len(room)])
}

func TestLentMemoryStays(t *testing.T) {
	inEight(func() {
		local := [4]byte{1, 2, 3, 4}
		want(t, DeepSum(local[:], func() {
			grow(1000)
			runtime.GC()
			// Other goroutines take over any stack that this one has left.
			inEight(func() { grow(10) })
		}), 10)
	})
}

// The stack grows within C, in a call that needs no thread.
func TestLentMemoryStaysInRecursion(t *testing.T) {
	inEight(func() {
		for range 20 {
			inEight(func() {
				local := [2]byte{5, 9}
				want(t, RecursiveHash(local[:], 20001), 9)
			})
		}
	})
}

func TestCallbacks(t *testing.T) {
	var seen []int32
	Each(func(name string, values []int32, at Point) {
		seen = append(slices.Clone(values), int32(len(name)), int32(2*at.Weight))
	})
	want(t, [5]int32(seen), [5]int32{4, 5, 6, 5, 3})
	want(t, Each(nil), -1)

	addend := new(int32(5))
	defer SetHandler(func(n int32) int32 { return n + *addend }).Release()
	table := NewTable()
	defer table.Free()
	defer table.SetApply(func(n int32) int32 { return n * *addend }).Release()
	runtime.GC()
	runtime.GC()
	want(t, Apply(table, RunHandler(1)), 30)
}

func TestPanicReachesTheCaller(t *testing.T) {
	inEight(func() {
		wantPanic(t, "mine", func() { Each(func(string, []int32, Point) { panic("mine") }) })
		want(t, FirstLine("a\n"), 1)
	})
}

func TestCallbacksStayOnTheirThread(t *testing.T) {
	inEight(func() {
		for i := range int32(50) {
			want(t, Locked(func() int32 { return Locked(func() int32 { return i }) }), i+2)
			code, body := Protect(func() { Throw(i + 1) })
			body.Release()
			want(t, code, i+1)
		}
	})
}

func TestOnThread(t *testing.T) {
	before := EndedThreads()
	inEight(func() {
		OnThread(func() {
			WatchThread()
			for i := range int32(100) {
				runtime.Gosched()
				OnThread(func() { want(t, NextOnThread(), i+1) })
			}
		})
	})
	want(t, EndedThreads(), before+8)
}

func TestErrno(t *testing.T) {
	inEight(func() {
		want(t, errors.Is(WithErrno(func() { Fail(int32(syscall.ENOENT)) }), syscall.ENOENT), true)
		want(t, WithErrno(func() { Fail(0) }), nil)
	})
}

func TestSmallCallsAllocateNothing(t *testing.T) {
	info, _ := debug.ReadBuildInfo()
	if slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("slices are copied")
	}
	data := []byte{1, 2, 3}
	want(t, testing.AllocsPerRun(100, func() {
		Sum(data)
		FirstLine("ab")
		Divide(1, 2)
	}), 0)
}
