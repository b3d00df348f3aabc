package keeps

import "testing"

// This compiles only if none of these takes Go's memory.
var (
	_ = []func(Ptr[byte], uint64){
		KeepInGlobal, KeepInCallee, KeepInStruct, KeepAsNumber, KeepAsDistance, KeepByCopy, KeepInUnion, KeepInRecursion, KeepThroughTable,
		KeepThroughVarargs, KeepWhatIsReturned, KeepWhatLibcFinds, KeepTheEnd, KeepAsText, KeepInLibc, KeepInThread, KeepAfterSetjmp,
		KeepByFreeing, KeepByResizing,
	}
	_ = []func(Holder, Ptr[byte], uint64){KeepInHandle, KeepInPrivateHook}
	_ = []func(Ptr[byte]){KeepString, WriteString}

	_ func(Ptr[byte], uint64) Ptr[byte]           = KeepInOutParameter
	_ func(Ptr[byte], uint64) Span                = KeepInResult
	_ func(func(string) int32, Ptr[byte], uint64) = KeepInCallback
	_ func(Hooks, Ptr[byte], uint64)              = KeepInPublicHook
	_ func(Ptr[byte], uint64) string              = KeepByReturning
	_ func(Ptr[int32])                            = KeepVariable
)

func TestWhatIsOnlyUsed(t *testing.T) {
	data := []byte{1, 2, 3}
	got := [...]uint64{LendToCallee(data), LendToRecursion(data), LendToLibc(data), LendAligned(data), LendThroughTable(data), LendString("21")}
	if got != [...]uint64{3, 6, 1, 1, 2, 42} {
		t.Error(got)
	}
}
