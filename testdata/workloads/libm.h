/* Stands in for math.h, since glibc's clashes with musl's sources. */
#define _MATH_H 1
typedef double double_t;
typedef float float_t;
#define INFINITY (1e300 * 1e300)
#define isnan(x) ((x) != (x))
double fabs(double), exp(double), log(double), pow(double, double), atan(double), cbrt(double);
double expm1(double), log1p(double), erf(double), fmod(double, double);
