// flags: -pta-off=inline,propagate,simplify
// An operand that has moved into a case moves on into the cases of a switch there.
unsigned run(unsigned *code, int n) {
	unsigned r = 1;
	for (int i = 0; i < n; i++) { // +rotate +widen
		unsigned word = code[i];
		unsigned operand = word >> 8; // +sink
		switch (word & 15) {
		case 0: {
			unsigned rest = operand >> 4; // +sink
			switch (operand & 15) {
			case 0: r += rest; break;  case 1: r -= rest; break;  case 2: r *= rest; break;  case 3: r ^= rest; break;
			case 4: r |= rest; break;  case 5: r += operand; break;  case 6: r *= 7; break;  case 7: r *= 9; break;
			}
			break;
		}
		case 1: r += operand; break;  case 2: r -= operand; break;  case 3: r *= operand; break;  case 4: r ^= operand; break;
		case 5: r |= operand; break;  case 6: r *= 3; break;  case 7: r *= 5; break;
		}
	}
	return r;
}

int main(int argc, char **argv) {
	unsigned code[] = {0x3000, 0x1500, 0x201};
	return run(code, 2 + argc) != 1 + 3 + 0x15 + 2;
}
