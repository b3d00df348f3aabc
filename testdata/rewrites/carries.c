// flags: -pta-off=inline,propagate
typedef unsigned long long Limb;

Limb carried(Limb a, Limb b, Limb high) { return high + (a + b < a); } // +carries
Limb borrowed(Limb a, Limb b, Limb high) { return high - (a < b); } // +carries
Limb other_operand(Limb a, Limb b, Limb high) { return high + (a + b < high); } // -carries
Limb with_sign(long long a, long long b, Limb high) { return high - (a < b); } // -carries

int main(void) {
	return carried(-1, 1, 5) != 6 || carried(-2, 1, 5) != 5 || borrowed(1, -1, 5) != 4 || borrowed(1, 1, 5) != 5 ||
		other_operand(1, 1, 5) != 6 || with_sign(1, -1, 5) != 5;
}
