// Nothing here lets an object escape, and no subscript leaves its array.
#include <pthread.h>
#include <setjmp.h>
#include <stdint.h>
#include <sys/mman.h>
void NOALIAS(void *, void *), MAYALIAS(void *, void *);
int *outside(void);

int hashed, remembered, passed, buckets[61];
uintptr_t hash;
char arena[64];
struct { jmp_buf back; pthread_t thread; } context;
struct { int narrow[256], masked[8], counted[4], after; } s;

void *work(void *argument) { return 0; }
void narrow(int *p, unsigned char i) { NOALIAS(&p[i], &s.after); }
void masked(int *p, int i) { NOALIAS(&p[i & 7], &s.after); }
void counted(int *p) { for (int i = 0; i < 4; i++) NOALIAS(&p[i], &s.after); }
void unbounded(int *p, int i) { MAYALIAS(&p[i], &s.after); }

int main(int argc, char **argv) {
	buckets[(uintptr_t)&hashed % argc]++;
	hash = (uintptr_t)&remembered * 31;
	char *aligned = (char *)(((uintptr_t)arena + 15) & -16);
	char *page = mmap(0, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	pthread_create(&context.thread, 0, work, &passed);
	if (!setjmp(context.back)) longjmp(context.back, 1);
	munmap(page, 4096);
	narrow(s.narrow, argc);
	masked(s.masked, argc);
	counted(s.counted);
	unbounded(s.counted, argc);

	int *unknown = outside();
	NOALIAS(unknown, &hashed);
	NOALIAS(unknown, &remembered);
	NOALIAS(unknown, aligned);
	MAYALIAS(aligned, arena);
	NOALIAS(unknown, page);
	NOALIAS(unknown, &passed);
	NOALIAS(unknown, &context);
}
