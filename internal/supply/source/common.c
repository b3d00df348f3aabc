/* These files include no header, which would add its types and macros to the user's package.
   A function supply_NAME stands for one that libc lacks, and wrap_NAME for one that it has. */

#define size_t __SIZE_TYPE__
#define errno (*__errno_location())

#define EPERM 1
#define ESRCH 3
#define EINTR 4
#define ENOMEM 12
#define EBUSY 16
#define EINVAL 22
#if ON_LINUX
#define EAGAIN 11
#define EDEADLK 35
#define ENOSYS 38
#define ENOTSUP 95
#define ETIMEDOUT 110
#define EOWNERDEAD 130
#define ENOTRECOVERABLE 131
#else
#define EAGAIN 35
#endif

#define LOAD(p) __atomic_load_n(p, 5)
#define STORE(p, value) __atomic_store_n(p, value, 5)
#define EXCHANGE(p, value) __atomic_exchange_n(p, value, 5)
#define REPLACE(p, old, value) __sync_bool_compare_and_swap(p, old, value)

int *__errno_location(void);
void *malloc(size_t);
void free(void *);
void abort(void);
int sched_yield(void);
int usleep(unsigned);
