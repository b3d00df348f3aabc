/* Particles in a struct of arrays, with totals kept beside them. */
#include "xalloc.h"

typedef struct { double step, gravity, drag, energy; long bounces; } World;
typedef struct { int count; double *x, *y, *vx, *vy; } Particles;

static Particles *particles_new(int count) {
	Particles *p = xmalloc(sizeof *p);
	unsigned seed = 3;
	p->count = count;
	p->x = xcalloc(count, sizeof(double));
	p->y = xcalloc(count, sizeof(double));
	p->vx = xcalloc(count, sizeof(double));
	p->vy = xcalloc(count, sizeof(double));
	for (int i = 0; i < count; i++) {
		p->y[i] = next_random(&seed) % 100;
		p->vx[i] = next_random(&seed) % 20 - 10.0;
	}
	return p;
}

void advance(World *w, Particles *p) {
	w->energy = 0;
	for (int i = 0; i < p->count; i++) {
		p->vy[i] -= w->gravity * w->step;
		p->vx[i] *= 1 - w->drag * w->step;
		p->x[i] += p->vx[i] * w->step;
		p->y[i] += p->vy[i] * w->step;
		if (p->y[i] < 0) {
			p->y[i] = -p->y[i];
			p->vy[i] = -p->vy[i];
			w->bounces++;
		}
		w->energy += p->vx[i] * p->vx[i] + p->vy[i] * p->vy[i];
	}
}

int main(void) {
	World *w = xcalloc(1, sizeof *w);
	Particles *p = particles_new(800);
	w->step = 0.001;
	w->gravity = 9.81;
	w->drag = 0.01;
	for (int round = 0; round < 60000; round++)
		advance(w, p);
	printf("%ld %.3f\n", w->bounces, w->energy);
	return 0;
}
