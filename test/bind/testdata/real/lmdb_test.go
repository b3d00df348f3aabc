package lmdb

import (
	"fmt"
	"sync"
	"testing"
)

func check(t *testing.T, status int32) {
	t.Helper()
	if status != MDB_SUCCESS {
		t.Error(GoString(MdbStrerror(status)))
	}
}

func valueOf(text string) (value MDBVal, free func()) {
	value, data := NewMDBVal(), CString(text)
	value.SetMvData(data)
	value.SetMvSize(uint64(len(text)))
	return value, func() {
		data.Free()
		value.Free()
	}
}

func putAndGet(t *testing.T, env MDBEnv, name string) {
	key, freeKey := valueOf(name)
	defer freeKey()
	value, freeValue := valueOf("value of " + name)
	defer freeValue()

	status, txn := MdbTxnBegin(env, MDBTxn{}, 0)
	check(t, status)
	status, dbi := MdbDbiOpen(txn, Ptr[byte]{}, 0)
	check(t, status)
	if status := MdbGet(txn, dbi, key, value); status != MDB_NOTFOUND {
		t.Errorf("%s is there already: %d", name, status)
	}
	check(t, MdbPut(txn, dbi, key, value, 0))
	check(t, MdbTxnCommit(txn))

	status, txn = MdbTxnBegin(env, MDBTxn{}, MDB_RDONLY)
	check(t, status)
	defer MdbTxnAbort(txn)
	found := NewMDBVal()
	defer found.Free()
	check(t, MdbGet(txn, dbi, key, found))
	if got := string(found.MvData().Slice(int(found.MvSize()))); got != "value of "+name {
		t.Error(got)
	}
}

func TestEightGoroutines(t *testing.T) {
	// There are more threads than lmdb has readers, so each must give its place back as it ends.
	const rounds = 40
	status, env := MdbEnvCreate()
	check(t, status)
	defer MdbEnvClose(env)
	path := CString(t.TempDir())
	defer path.Free()
	check(t, MdbEnvOpen(env, path, MDB_NOSYNC, 0o600))
	var group sync.WaitGroup
	for i := range 8 {
		group.Go(func() {
			for round := range rounds {
				OnThread(func() { putAndGet(t, env, fmt.Sprint(i, "/", round)) })
			}
		})
	}
	group.Wait()
	var stat MDBStat
	check(t, MdbEnvStat(env, &stat))
	if stat.MsEntries != 8*rounds {
		t.Errorf("%+v", stat)
	}
}
