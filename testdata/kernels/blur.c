/* A 3x3 convolution of a grey image. */
#include "xalloc.h"

typedef struct { int width, height, stride; unsigned char *pixels; } Image;
typedef struct { int shift; int *weights; } Filter;

static Image *image_new(int width, int height) {
	Image *image = xmalloc(sizeof *image);
	image->width = width;
	image->height = height;
	image->stride = (width + 15) & ~15;
	image->pixels = xcalloc(image->stride, height);
	return image;
}

void convolve(Image *out, const Image *in, const Filter *filter) {
	for (int y = 1; y < in->height - 1; y++)
		for (int x = 1; x < in->width - 1; x++) {
			int sum = 0;
			for (int dy = -1; dy <= 1; dy++)
				for (int dx = -1; dx <= 1; dx++)
					sum += filter->weights[(dy + 1) * 3 + dx + 1] * in->pixels[(y + dy) * in->stride + x + dx];
			out->pixels[y * out->stride + x] = sum >> filter->shift;
		}
}

int main(void) {
	static const int gauss[9] = {1, 2, 1, 2, 4, 2, 1, 2, 1};
	Filter *filter = xmalloc(sizeof *filter);
	filter->shift = 4;
	filter->weights = memcpy(xmalloc(sizeof gauss), gauss, sizeof gauss);
	Image *in = image_new(500, 400), *out = image_new(500, 400);
	unsigned seed = 1, check = 0;
	for (int i = 0; i < in->stride * in->height; i++)
		in->pixels[i] = next_random(&seed);
	for (int round = 0; round < 100; round++) {
		convolve(out, in, filter);
		check = check * 31 + out->pixels[1000 + round];
	}
	printf("%u\n", check);
	return 0;
}
