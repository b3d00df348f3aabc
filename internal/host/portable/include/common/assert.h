#undef assert
#ifdef NDEBUG
#define assert(test) ((void)0)
#else
void __assert_fail(const char *, const char *, unsigned, const char *) __attribute__((__noreturn__));
#define assert(test) ((test) ? (void)0 : __assert_fail(#test, __FILE__, __LINE__, __func__))
#endif
#if __STDC_VERSION__ >= 201112L && __STDC_VERSION__ <= 201710L && !defined(static_assert)
#define static_assert _Static_assert
#endif
