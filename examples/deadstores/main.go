// Command deadstores is levcc with one more pass, which removes the stores that nothing reads.
//
//	go run ./examples/deadstores -pta-off=stores -pta-remarks -o ledger.go examples/ledger.c
package main

import (
	"log"
	"os"
	"runtime"

	"github.com/levcc/levcc/pass"
)

func main() {
	log.SetFlags(0)
	task := pass.NewTask(runtime.GOOS, runtime.GOARCH, os.Args, os.Stdout, os.Stderr, nil)
	if err := task.AddPass("unread", removeUnread); err != nil {
		log.Fatal(err)
	}
	if err := task.Main(); err != nil {
		log.Fatal(err)
	}
}

func removeUnread(r *pass.Rewriter) error {
	for store := range r.Function.Ops() {
		if store.Kind != pass.Store || store.IsVolatile {
			continue
		}
		_, chis, err := store.MemorySSA()
		if err != nil {
			return err
		}
		switch reader := firstReader(chis); {
		case reader == nil:
			_, err = r.RemoveStore(store, "no μ uses it")
		case reader.Op != nil:
			err = r.Miss(store, reader.Op, "it may be read by")
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// firstReader follows the versions that a store defines, as far as its value may live on. It returns a μ on the way, or nil.
func firstReader(chis []*pass.Chi) *pass.Mu {
	var pending []*pass.Version
	for _, chi := range chis {
		pending = append(pending, chi.New)
	}
	seen := map[*pass.Version]bool{}
	for ; len(pending) > 0; pending = pending[1:] {
		version := pending[0]
		if seen[version] {
			continue
		}
		seen[version] = true
		if len(version.Mus) > 0 {
			return version.Mus[0]
		}
		for _, chi := range version.Chis {
			if !chi.IsMust {
				pending = append(pending, chi.New)
			}
		}
		for _, phi := range version.Phis {
			pending = append(pending, phi.New)
		}
	}
	return nil
}
