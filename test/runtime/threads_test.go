package runtime

import (
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/place"
)

const slots = `#include <pthread.h>
__thread int count = 10;
static __thread char room[1 << 20];
static pthread_key_t key;
static _Atomic int slots, total;
static void release(void *slot) { slots--; total += count; }
__attribute__((constructor)) static void start(void) { pthread_key_create(&key, release); }
int enter(void) {
	if (!pthread_getspecific(key)) { slots++; pthread_setspecific(key, room); }
	return ++count;
}
int live(void) { return slots; }
int sum(void) { return total; }`

func TestEachTLSIsAThread(t *testing.T) {
	p := library(t, map[string]string{"a.c": slots})
	p.Do(toLibrary+"a.c", "a.c:7:", "tls.Close() does not run", "CloseTLS(tls)")
	goTest(p, `"sync"`, `
		if Xenter(tls) != 11 || Xcount != 11 { t.Error("the first thread does not use the Go variable") }
		var group sync.WaitGroup
		for range 8 {
			group.Go(func() {
				own := libc.NewTLS()
				defer CloseTLS(own)
				for want := int32(11); want <= 110; want++ {
					if got := Xenter(own); got != want { t.Error(got, want) }
				}
			})
		}
		group.Wait()
		if Xlive(tls) != 1 || Xsum(tls) != 8*110 { t.Error(Xlive(tls), Xsum(tls)) }
		other := libc.NewTLS()
		for (other.ID-tls.ID)%1024 != 0 {
			other.Close()
			other = libc.NewTLS()
		}
		for i := range int32(3) {
			if Xenter(other) != 11+i || Xenter(tls) != 12+i { t.Error("two threads share a place among the recent ones") }
		}`)
}

func TestThreadLocalsAreFreed(t *testing.T) {
	p := library(t, map[string]string{"a.c": `#include <pthread.h>
		static __thread int count;
		int CloseTLS(void) { return ++count; }
		static void *work(void *unused) { count++; return 0; }
		void spawn(void) { pthread_t thread; pthread_create(&thread, 0, work, 0); pthread_join(thread, 0); }`})
	said := p.Want(0, strings.Fields("levcc --package-name=lib -o lib/a.go a.c"))
	wantNone(p, said, "warning")
	goTest(p, `"runtime"; "time"`, `
		threads := func() int {
			__levcc_threads.Lock()
			defer __levcc_threads.Unlock()
			return len(__levcc_threads.byID)
		}
		spawn(tls)
		if CloseTLS(tls) != 1 || threads() != 1 { t.Fatal(threads()) }
		CloseTLS1(tls)
		if threads() != 0 { t.Fatal(threads()) }
		for range 20 {
			own := libc.NewTLS()
			CloseTLS(own)
			own.Close()
		}
		for deadline := time.Now().Add(20 * time.Second); threads() > 0; time.Sleep(time.Millisecond) {
			runtime.GC()
			if time.Now().After(deadline) { t.Fatal(threads()) }
		}
		if CloseTLS(nil) != 1 || CloseTLS(nil) != 2 { t.Error("a caller without a TLS has no variables") }`)
}

func TestOnlyThreadsPayForThreadLocals(t *testing.T) {
	p := library(t, map[string]string{
		"alone.c": "static __thread volatile int n = 3;\nint main(void) { return n++; }",
		"keys.c":  "#include <pthread.h>\nint make(pthread_key_t *key) { return pthread_key_create(key, 0); }",
		"kept.c":  "static __thread int n;\nint next(void) {\nstatic __thread int m;\nreturn ++n + ++m; }",
	})
	p.Do("levcc -o a.go alone.c")
	wantNone(p, p.Read("a.go"), "thread_locals", "CloseTLS")
	wantNone(p, p.Want(0, strings.Fields(toLibrary+"keys.c"))+p.Read("lib/a.go"), "CloseTLS")
	p.Do(toLibrary+"-pta-keep=next kept.c", "kept.c:2:", "the first thread's n", "kept.c:3:", "all threads share")
}

// The owner is killed, and is a zombie when the other process finds out.
const processes = `#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>
struct shared { pthread_mutex_t mutex; pthread_cond_t changed; int turn; };
int main(int argc, char **argv) {
	int file = open("shared", O_RDWR | O_CREAT, 0600), role = argv[1][0] - '0';
	ftruncate(file, sizeof(struct shared));
	struct shared *s = mmap(0, sizeof *s, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
	if (role == 2) {
		pthread_mutexattr_t kind;
		pthread_condattr_t reach;
		pthread_mutexattr_init(&kind);
		pthread_mutexattr_setpshared(&kind, PTHREAD_PROCESS_SHARED);
		pthread_mutexattr_setrobust(&kind, PTHREAD_MUTEX_ROBUST);
		pthread_condattr_init(&reach);
		pthread_condattr_setpshared(&reach, PTHREAD_PROCESS_SHARED);
		return pthread_mutex_init(&s->mutex, &kind) + pthread_cond_init(&s->changed, &reach);
	}
	alarm(60);
	int status = pthread_mutex_lock(&s->mutex);
	for (int i = 0; i < 200; i++) {
		while (s->turn % 2 != role) pthread_cond_wait(&s->changed, &s->mutex);
		s->turn++;
		pthread_cond_signal(&s->changed);
	}
	if (role == 1) kill(getpid(), SIGKILL);
	while (status == 0 && s->turn < 400) status = pthread_cond_wait(&s->changed, &s->mutex);
	printf("turn %d, %s\n", s->turn, status == EOWNERDEAD ? "owner dead" : "owner alive");
	return pthread_mutex_consistent(&s->mutex) + pthread_mutex_unlock(&s->mutex);
}`

func TestMutexBetweenProcesses(t *testing.T) {
	p := place.New(t, map[string]string{"a.c": processes})
	p.Do("levcc build -o a a.c")
	p.Want(0, []string{"sh", "-c", "./a 2; ./a 1 & exec ./a 0"}, "turn 400, owner dead")
}
