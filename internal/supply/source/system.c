/* The rest for Linux. Most of these cannot work in Go, and say so. */

/* Go cannot fork, which these do before they run the caller's actions. */
static int supply_posix_spawn(int *child, const char *path, const void *actions, const void *attributes, char **arguments, char **environment) { return ENOSYS; }
static int supply_posix_spawnp(int *child, const char *file, const void *actions, const void *attributes, char **arguments, char **environment) { return ENOSYS; }
static int supply_daemon(int keeps_directory, int keeps_files) { return fail_with(ENOSYS); }
static int supply_forkpty(int *master, char *name, const void *settings, const void *size) { return fail_with(ENOSYS); }

/* Nothing can stop a goroutine from outside, or choose or find its stack. */
static int supply_pthread_cancel(void *thread) { return ENOSYS; }
static int supply_pthread_getattr_np(void *thread, int *attributes) { return ENOSYS; }
static int supply_pthread_attr_setstack(int *attributes, void *stack, size_t size) { return ENOTSUP; }
static int supply_pthread_attr_getstack(const int *attributes, void **stack, size_t *size) { return EINVAL; }

/* No address lies in a shared object. */
static int supply_dladdr(const void *address, void *information) { return 0; }

/* Go rounds to the nearest, whose number is 0. */
static int supply_fesetround(int mode) { return mode != 0; }

int vasprintf(char **, const char *, __builtin_va_list);
void syslog(int, const char *, ...);

static void supply_vsyslog(int priority, const char *format, __builtin_va_list arguments) {
	char *text;
	int size = vasprintf(&text, format, arguments);
	if (size < 0) return;
	syslog(priority, "%s", text);
	free(text);
}
