/* Attributes and pragmas that change a layout, a type or what runs. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include "../soundness/check.h"

struct __attribute__((packed)) header { char tag; uint32_t length; uint16_t words[2]; unsigned low : 3, high : 20; void *link; };
struct member { char tag; int loose __attribute__((packed)); short wide __attribute__((aligned(8))); };
#pragma pack(push, outer, 2)
struct even { char tag; double real; };
#pragma pack(push, 1)
struct tight { char tag; struct even inner; };
#pragma pack(pop, outer)
struct usual { char tag; int number; };
enum __attribute__((packed)) small { FEW = 200 };
enum large { MANY = -200 } __attribute__((packed));
typedef unsigned double_word __attribute__((mode(DI)));
typedef int tiny __attribute__((__mode__(__QI__)));
typedef union { int *number; char *text; } either __attribute__((transparent_union));

static struct header constant = {1, 0x01020304, {5, 6}, 7, 0xabcde, &constant};

static void layouts(int one) {
	struct header h = constant;
	unsigned char bytes[sizeof h];
	CHECK(sizeof h - sizeof(void *) + offsetof(struct header, words), 17);
	CHECK(offsetof(struct member, loose) * 100 + offsetof(struct member, wide), 108);
	CHECK(sizeof(struct even) * 100 + sizeof(struct tight), 1011);
	CHECK(sizeof(struct usual) + sizeof(enum small) + sizeof(enum large), 11);
	CHECK(((double_word)one << 40 >> 40) + (tiny)(127 + one), -127);
	CHECK(sizeof(struct { char tag; int *__attribute__((aligned(2))) link; }) - sizeof(int *), 2);
	h.high += one;
	h.words[one]++;
	memcpy(bytes, &h, sizeof h);
	CHECK(bytes[1] + bytes[7] + bytes[9], 4 + 7 + 0xff);
	CHECK(h.high == 0xabcdf && h.link == &constant, 1);
}

static char trace[16];
static void note(char *name) { strncat(trace, name, 1); }
static void note_target(char **name) { note(*name); }

static int cleanups(int skip) {
	__attribute__((cleanup(note_target))) char *pointer = "p";
	char a __attribute__((cleanup(note))) = 'a', plain = 'x';
	if (skip) goto out;
	char b __attribute__((cleanup(note))) = 'b';
out:
	b = 'b';
	for (int i = 0; i < 2; i++) {
		[[gnu::cleanup(note)]] char c = 'c' + i;
		if (i == 0) continue;
	}
	return strlen(trace) + ((union { int i; float f; })skip).i + plain - 'x';
}

static int first_byte(either e) { return *e.text; }

int renamed(void) __asm__("under_another_name");
int under_another_name(void) { return 3; }

void release(void *block) {}
__attribute__((malloc(release), noinline)) void *share(void *block) { return block; }

int main(int argc, char **argv) {
	int *block = malloc(sizeof *block), *same = share(block);
	layouts(argc);
	CHECK(cleanups(argc), 3);
	CHECK(strcmp(trace, "cdbap"), 0);
	CHECK(first_byte("q") + renamed(), 'q' + 3);
	*block = 1;
	*same = 2;
	CHECK(*block, 2);
}
