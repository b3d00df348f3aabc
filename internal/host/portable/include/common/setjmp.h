#pragma once
/* levcc keeps a jump's state itself, and needs no system's layout. */
typedef long long jmp_buf[32];
int setjmp(jmp_buf) __attribute__((__returns_twice__));
void longjmp(jmp_buf, int) __attribute__((__noreturn__));
