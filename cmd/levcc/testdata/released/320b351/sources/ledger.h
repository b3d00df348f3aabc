int printf(const char *, ...);

struct entry { char kind; unsigned urgent : 1, count : 11; int change : 5; short owner; };

#pragma pack(push, 1)
struct header { char tag; int length; short kind; };
#pragma pack(pop)

extern const char *const names[3];
extern int *const totals[2];
extern _Atomic long posted;

int next_ticket(void);
int post(struct entry *, const struct header *);
double sum(int count, ...);
int scaled();
