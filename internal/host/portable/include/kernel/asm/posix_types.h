#pragma once
#if defined(__i386__) || defined(__arm__)
#define __kernel_mode_t __kernel_mode_t
#define __kernel_ipc_pid_t __kernel_ipc_pid_t
#define __kernel_uid_t __kernel_uid_t
typedef unsigned short __kernel_mode_t, __kernel_ipc_pid_t, __kernel_uid_t, __kernel_gid_t;
#endif
#include <asm-generic/posix_types.h>
