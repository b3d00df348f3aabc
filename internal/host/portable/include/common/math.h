#pragma once
#define HUGE_VAL __builtin_huge_val()
#define HUGE_VALF __builtin_huge_valf()
#define INFINITY __builtin_inff()
#define NAN __builtin_nanf("")
#define M_E 2.7182818284590452354
#define M_LN2 0.69314718055994530942
#define M_LN10 2.30258509299404568402
#define M_PI 3.14159265358979323846
#define M_PI_2 1.57079632679489661923
#define M_PI_4 0.78539816339744830962
#define M_SQRT2 1.41421356237309504880
#define isnan(x) __builtin_isnan(x)
#define isinf(x) __builtin_isinf(x)
#define isfinite(x) __builtin_isfinite(x)
#define isnormal(x) __builtin_isnormal(x)
#define signbit(x) __builtin_signbit(x)
#define __LEVCC_ONE(name) double name(double); float name##f(float);
#define __LEVCC_TWO(name) double name(double, double); float name##f(float, float);
__LEVCC_ONE(acos) __LEVCC_ONE(asin) __LEVCC_ONE(atan) __LEVCC_ONE(cos) __LEVCC_ONE(sin) __LEVCC_ONE(tan)
__LEVCC_ONE(acosh) __LEVCC_ONE(asinh) __LEVCC_ONE(atanh) __LEVCC_ONE(cosh) __LEVCC_ONE(sinh) __LEVCC_ONE(tanh)
__LEVCC_ONE(exp) __LEVCC_ONE(exp2) __LEVCC_ONE(expm1) __LEVCC_ONE(log) __LEVCC_ONE(log10) __LEVCC_ONE(log1p)
__LEVCC_ONE(log2) __LEVCC_ONE(cbrt) __LEVCC_ONE(sqrt) __LEVCC_ONE(erf) __LEVCC_ONE(erfc) __LEVCC_ONE(lgamma)
__LEVCC_ONE(tgamma) __LEVCC_ONE(fabs) __LEVCC_ONE(ceil) __LEVCC_ONE(floor) __LEVCC_ONE(nearbyint) __LEVCC_ONE(rint)
__LEVCC_ONE(round) __LEVCC_ONE(trunc)
__LEVCC_TWO(atan2) __LEVCC_TWO(pow) __LEVCC_TWO(hypot) __LEVCC_TWO(fmod) __LEVCC_TWO(remainder)
__LEVCC_TWO(copysign) __LEVCC_TWO(nextafter) __LEVCC_TWO(fdim) __LEVCC_TWO(fmax) __LEVCC_TWO(fmin)
double frexp(double, int *), ldexp(double, int), modf(double, double *), scalbn(double, int), fma(double, double, double);
float frexpf(float, int *), ldexpf(float, int), modff(float, float *);
long lround(double), lrint(double), lroundf(float), lrintf(float);
long long llround(double), llrint(double);
