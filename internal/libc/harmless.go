package libc

import (
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

// Hazard is something that a call may set up, and that outlasts it.
type Hazard uint8

// The hazards.
const (
	// Threads is program code that runs concurrently.
	Threads Hazard = 1 << iota
	// Handlers is program code that a signal runs.
	Handlers
	// Loans is memory of the program that functions with the trait Borrows go on to use.
	Loans
	// Catches is code other than a visible setjmp at which a longjmp or a panic may end.
	Catches

	// AllHazards is what a function has that no list names.
	AllHazards = Threads | Handlers | Loans | Catches
)

// Hazards returns what a call of fn, which the program does not define, may set up.
func (t Table) Hazards(fn *ir.Object) Hazard {
	name := strings.TrimPrefix(fn.Name, builtinPrefix)
	if hazards, listed := t.tame[name]; listed && !fn.Replaceable {
		return hazards
	}
	if t.Lookup(fn) != nil || t.models != nil && (strings.HasPrefix(name, "__atomic_") || strings.HasPrefix(name, "__c11_atomic_") || strings.HasPrefix(name, "__sync_")) {
		return 0
	}
	return AllHazards
}

// tameFunctions lists functions by the only hazards they have. One with a model has none unless it is here.
func tameFunctions() map[Hazard]string {
	return map[Hazard]string{
		AllHazards:       "pthread_create pthread_key_create",
		Handlers | Loans: "signal sigaction sigset bsd_signal",
		// A mapping shows what a stream has written to its file.
		Loans: "setvbuf setbuf setbuffer fmemopen open_memstream open_wmemstream initstate setstate mmap mremap",
		0: `longjmp setjmp _setjmp sigsetjmp _longjmp siglongjmp atexit at_quick_exit unreachable object_size prefetch
			aligned_alloc posix_memalign munmap mprotect msync madvise getpagesize
			strtok strtok_r strsep strerror_r strxfrm strlcpy strlcat stpncpy memccpy memmem strsignal
			div ldiv lldiv rand_r qsort_r basename dirname getopt getopt_long
			mblen mbtowc wctomb mbstowcs wcstombs mbrtowc wcrtomb wcslen wcscmp wcscpy wcwidth towlower towupper
			iswalnum iswalpha iswdigit iswlower iswprint iswpunct iswspace iswupper __ctype_get_mb_cur_max
			nl_langinfo setenv unsetenv putenv
			setlinebuf fgetpos fsetpos getline getdelim flockfile funlockfile mkstemp
			vsscanf vscanf vfscanf asprintf vasprintf dprintf
			times timegm asctime ctime tzset
			sleep usleep sched_yield alarm pause raise kill sigemptyset sigfillset sigaddset sigprocmask
			creat dup2 pipe fcntl ioctl truncate poll select readv writev
			umask link realpath utime utimensat
			getppid getgid getegid getpwnam getrlimit setrlimit tcgetattr tcsetattr
			pthread_mutex_init pthread_mutex_destroy pthread_mutex_lock pthread_mutex_trylock pthread_mutex_unlock
			pthread_mutexattr_init pthread_mutexattr_destroy pthread_mutexattr_settype pthread_self pthread_equal
			pthread_cond_init pthread_cond_destroy pthread_cond_wait pthread_cond_timedwait pthread_cond_signal
			pthread_join pthread_attr_init pthread_attr_destroy pthread_attr_setdetachstate pthread_attr_setstacksize
			pthread_cond_broadcast fesetround fegetround
			fma fmaf fdim fdimf lgamma tgamma logb ilogb remquo sincos isnan __isnan __isnanf __isnanl isunordered`,
	}
}
