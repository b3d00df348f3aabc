/* MinGW's <math.h> classifies numbers through these, with Microsoft's values for the classes. */

#define CLASS_OF(x) __builtin_fpclassify(0x0100, 0x0500, 0x0400, 0x4400, 0x4000, x)

static int supply___fpclassify(double x) { return CLASS_OF(x); }
static int supply___fpclassifyf(float x) { return CLASS_OF(x); }
static int supply___fpclassifyl(long double x) { return CLASS_OF(x); }

static int supply___signbit(double x) { return __builtin_signbit(x); }
static int supply___signbitf(float x) { return __builtin_signbit(x); }
static int supply___signbitl(long double x) { return __builtin_signbit(x); }
