extern int value;
void hook(void) { value = 2; }
