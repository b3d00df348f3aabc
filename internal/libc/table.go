package libc

import (
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

type row struct {
	names  string
	uses   string
	result Result
	traits Trait
}

// NewTable returns the models. Each follows the function's manual page, and
// covers what modernc.org/libc does.
func NewTable() Table {
	table := Table{map[string]*Model{}, map[string]Hazard{}}
	for _, r := range append(rows(), mathRows()...) {
		for name := range strings.FieldsSeq(r.names) {
			table.models[name] = &Model{r.uses, r.result, r.traits}
		}
	}
	for hazards, names := range tameFunctions() {
		for name := range strings.FieldsSeq(names) {
			table.tame[name] = hazards
		}
	}
	return table
}

func rows() []row {
	const io = Errno | Borrows
	return []row{
		// Memory.
		{"malloc", "-", NewBlock, Errno},
		{"calloc", "--", NewBlock, Errno},
		{"alloca", "-", NewBlock, 0},
		{"realloc", "d-", Resized, Errno},
		{"reallocarray", "d--", Resized, Errno},
		{"free", "d", NoPointer, Errno},
		{"malloc_usable_size", "_", NoPointer, 0},
		{"strdup", "s", NewText, Errno},
		{"strndup", "sn", NewText, Errno},

		// Bytes.
		{"memcpy memmove", "DCn", First, 0},
		{"mempcpy", "DCn", IntoFirst, 0},
		{"bcopy", "CDn", NoPointer, 0},
		{"memset", "z-n", First, 0},
		{"bzero", "zn", NoPointer, 0},
		{"explicit_bzero", "zn", NoPointer, Wipes},
		{"memcmp bcmp", "rrn", NoPointer, Examines},
		{"memchr memrchr", "r-n", IntoFirst, Examines},

		// Strings.
		{"strlen", "s", NoPointer, Examines},
		{"strnlen", "sn", NoPointer, Examines},
		{"strcmp strcasecmp strspn strcspn", "ss", NoPointer, Examines},
		{"strcoll", "ss", NoPointer, Errno | Examines},
		{"strncmp strncasecmp", "ssn", NoPointer, Examines},
		{"strchr strrchr strchrnul index rindex", "s-", IntoFirst, Examines},
		{"strstr strcasestr strpbrk", "ss", IntoFirst, Examines},
		{"strcpy", "ts", First, 0},
		{"stpcpy", "ts", IntoFirst, 0},
		{"strncpy", "wsn", First, 0},
		{"strcat", "us", First, 0},
		{"strncat", "ur-", First, 0},
		{"strerror", "-", Library, Errno},
		{"atoi atol atoll atof", "s", NoPointer, Errno},
		{"strtol strtoul strtoll strtoull strtoimax strtoumax", "sp-", NoPointer, Errno},
		{"strtod strtof strtold", "sp", NoPointer, Errno},
		{"qsort", "x--c", NoPointer, Errno},
		{"bsearch", "rr--c", IntoSecond, 0},

		// Formats.
		{"sprintf", "tP", NoPointer, Errno},
		{"snprintf", "tnP", NoPointer, Errno},
		{"vsprintf", "tPv", NoPointer, Errno},
		{"vsnprintf", "tnPv", NoPointer, Errno},
		{"sscanf", "sS", NoPointer, Errno},
		{"printf", "P", NoPointer, io},
		{"fprintf", "FP", NoPointer, io},
		{"vprintf", "Pv", NoPointer, io},
		{"vfprintf", "FPv", NoPointer, io},
		{"scanf", "S", NoPointer, io},
		{"fscanf", "FS", NoPointer, io},

		// Streams.
		{"fopen", "ss", Library, io},
		{"fdopen", "-s", Library, io},
		{"freopen", "ssF", Library, io},
		{"setvbuf", "Fk--", NoPointer, io},
		{"setbuf", "Fk", NoPointer, io},
		{"tmpnam", "w", FirstOrLibrary, Errno},
		{"popen", "ss", Library, io | Syncs | Globals},
		{"pclose", "F", NoPointer, io | Syncs},
		{"tmpfile", "", Library, io},
		{"fclose fflush fgetc getc getc_unlocked feof ferror clearerr rewind ftell ftello fileno", "F", NoPointer, io},
		{"fputc putc putc_unlocked ungetc", "-F", NoPointer, io},
		{"fseek fseeko", "F--", NoPointer, io},
		{"getchar getchar_unlocked", "", NoPointer, io},
		{"putchar putchar_unlocked", "-", NoPointer, io},
		{"puts perror", "s", NoPointer, io},
		{"fputs fputs_unlocked", "sF", NoPointer, io},
		{"fgets fgets_unlocked", "tnF", First, io},
		{"fread fread_unlocked", "w--F", NoPointer, io},
		{"fwrite fwrite_unlocked", "r--F", NoPointer, io},

		// System calls, through which threads and processes wait for each other.
		{"read", "-wn", NoPointer, Errno | Syncs},
		{"write", "-rn", NoPointer, Errno | Syncs},
		{"pread", "-wn-", NoPointer, Errno | Syncs},
		{"pwrite", "-rn-", NoPointer, Errno | Syncs},
		{"unlink remove rmdir chdir", "s", NoPointer, Errno | Syncs},
		{"access mkdir chmod", "s-", NoPointer, Errno | Syncs},
		{"open", "s--", NoPointer, Errno | Syncs},
		{"rename symlink", "ss", NoPointer, Errno | Syncs},
		{"stat lstat", "sw", NoPointer, Errno | Syncs},
		{"fstat clock_gettime getrusage", "-w", NoPointer, Errno | Syncs},
		{"gettimeofday", "ww", NoPointer, Errno | Syncs},
		{"time", "8", NoPointer, Errno | Syncs},
		{"system", "s", NoPointer, Errno | Syncs | Globals},
		{"close dup fsync fdatasync", "-", NoPointer, Errno | Syncs},
		{"ftruncate fchmod", "--", NoPointer, Errno | Syncs},
		{"lseek fchown", "---", NoPointer, Errno | Syncs},
		{"readlink", "sw-", NoPointer, Errno | Syncs},
		{"utimes", "sr", NoPointer, Errno | Syncs},
		{"getcwd", "wn", FirstOrLibrary, Errno | Syncs},
		{"opendir", "s", Library, Errno | Syncs},
		{"readdir", "F", Library, Errno | Syncs},
		{"closedir", "F", NoPointer, Errno | Syncs},
		{"getpwuid", "-", Library, Errno | Syncs},
		{"nanosleep", "rw", NoPointer, Errno | Syncs},
		{"clock", "", NoPointer, Errno | Syncs},
		{"getpid getuid geteuid", "", NoPointer, Errno},
		{"isatty sysconf", "-", NoPointer, Errno},

		// Times and locales.
		{"difftime", "--", NoPointer, 0},
		{"gmtime", "r", Library, Errno},
		{"gmtime_r", "rw", Second, Errno},
		{"localtime", "r", Library, Errno | Globals},
		{"localtime_r", "rw", Second, Errno | Globals},
		{"mktime", "b", NoPointer, Errno | Globals},
		{"strftime", "w-sr", NoPointer, Errno | Globals},
		{"setlocale", "-s", Library, Errno | Globals},
		{"localeconv", "", Library, 0},

		// Leaving. Handlers may run first.
		{"exit _exit _Exit quick_exit", "-", NoPointer, Syncs | NoReturn},
		{"abort", "", NoPointer, Syncs | NoReturn},
		{"trap", "", NoPointer, Syncs | NoReturn | Prefixed},
		{"__assert_fail", "ss-s", NoPointer, Syncs | NoReturn},
		{"longjmp", "k-", NoPointer, Syncs | NoReturn},

		// The library's state.
		{"__errno_location", "", Library, 0},
		{"getenv", "s", Anything, Syncs | Globals},
		{"rand lrand48 drand48", "", NoPointer, Errno},
		{"srand srand48", "-", NoPointer, Errno},
		{"random", "", NoPointer, Errno | Borrows},
		{"srandom", "-", NoPointer, Errno | Borrows},

		// Numbers.
		{"abs labs llabs imaxabs ffs htons ntohs htonl ntohl isalnum isalpha isascii isblank iscntrl isdigit isgraph islower isprint " +
			"ispunct isspace isupper isxdigit tolower toupper __fpclassify __fpclassifyf __fpclassifyl __signbit __signbitf __signbitl", "-", NoPointer, 0},
		{"inf inff huge_val huge_valf", "", NoPointer, Prefixed},
		{"nan nanf", "s", NoPointer, Examines},

		// The IR's intrinsics. Those that synchronize are unknown code.
		{ir.StackAddress, "", NoPointer, Prefixed},
		{ir.BitLength + " " + ir.TrailingZeros + " " + ir.CountOnes + " " + ir.ReverseBytes, "-", NoPointer, Prefixed},
		{ir.RotateLeft + " " + ir.MulHigh + " " + ir.WideToDouble + " " + ir.WideToFloat, "--", NoPointer, Prefixed},
		{ir.DivideWide + " " + ir.ComplexDivide + " " + ir.ComplexInfinity, "-----", NoPointer, Prefixed},
	}
}

// mathRows lists each function with its float and long double forms.
func mathRows() []row {
	list := []row{
		{"fabs ceil floor trunc round rint nearbyint cbrt", "-", NoPointer, 0},
		{"copysign fmin fmax", "--", NoPointer, 0},
		{"sqrt exp exp2 expm1 log log2 log10 log1p sin cos tan asin acos atan sinh cosh tanh " +
			"asinh acosh atanh erf erfc lrint llrint lround llround", "-", NoPointer, Errno},
		{"pow fmod atan2 hypot ldexp scalbn remainder nextafter", "--", NoPointer, Errno},
		{"frexp", "-4", NoPointer, 0},
		{"modf", "-8", NoPointer, 0},
	}
	for i, r := range list {
		for name := range strings.FieldsSeq(r.names) {
			list[i].names += " " + name + "f " + name + "l"
		}
	}
	return list
}

// IsAlloca reports whether the function allocates until its caller returns.
func IsAlloca(name string) bool { return strings.TrimPrefix(name, builtinPrefix) == "alloca" }
