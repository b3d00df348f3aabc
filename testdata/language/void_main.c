#include <stdlib.h>
void main(int argc, char **argv) { exit(argv[0][0] == 0); }
