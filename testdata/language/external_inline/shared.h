inline int tripled(int n) { return 3 * n; }
