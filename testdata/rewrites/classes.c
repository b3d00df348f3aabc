// flags: -pta-off=inline,propagate
int seen;
void note(void) { seen++; }

void separators(char c) { // +simplify
	if (c == ' ' || c == ',' || c == ';' || c == '|' || c == -3) note(); // +classes
}

void few(char c) { // +simplify
	if (c == ' ' || c == ',') note(); // -classes
}

void wide(int c) { // +simplify
	if (c == ' ' || c == ',' || c == ';' || c == '|' || c == 1000) note(); // +classes
}

void two_numbers(char c, char d) { // +simplify
	if (c == ' ' || d == ',' || c == ';' || d == '|') note(); // -classes
}

int main(void) { // +simplify
	for (int c = -300; c < 1100; c++) wide(c); // +rotate
	for (int c = -128; c < 128; c++) separators(c), few(c), two_numbers(c, 0); // +rotate
	return seen != 14;
}
