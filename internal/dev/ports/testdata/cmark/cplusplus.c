// Takes the place of api_test/cplusplus.cpp, which checks that cmark.h is valid C++.
#include "cplusplus.h"

void test_cplusplus(test_batch_runner *runner) { (void)runner; }
