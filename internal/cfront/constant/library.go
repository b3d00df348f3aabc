package constant

import (
	"math"
	"strconv"
	"strings"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
)

// Text returns the string that starts at an address within a literal.
func Text(address *tree.Value) (string, bool) {
	if address.Base == nil || !address.Int.IsUint64() || address.Int.Uint64() >= uint64(len(address.Base.Bytes)) {
		return "", false
	}
	text, _, _ := strings.Cut(address.Base.Bytes[address.Int.Uint64():], "\x00")
	return text, true
}

// FloatingCall folds the floating functions of the library whose results are exact.
func FloatingCall(name string, args []*tree.Value, t *ctypes.Type) *tree.Value {
	is := func(function string, count int) bool {
		return len(args) == count && (name == function || name == function+"f" || name == function+"l")
	}
	switch {
	case is("inf", 0) || is("huge_val", 0):
		return floatValue(math.Inf(1), t)
	case is("nan", 1):
		return notANumber(args[0], t)
	case is("copysign", 2):
		return floatValue(math.Copysign(args[0].Float, args[1].Float), t)
	}
	if is("sqrt", 1) && args[0].Float < 0 {
		// That sets errno.
		return nil
	}
	exact := map[string]func(float64) float64{"fabs": math.Abs, "sqrt": math.Sqrt, "floor": math.Floor, "ceil": math.Ceil, "trunc": math.Trunc, "round": math.Round}
	for function, apply := range exact {
		if is(function, 1) {
			return floatValue(apply(args[0].Float), t)
		}
	}
	return nil
}

func notANumber(operand *tree.Value, t *ctypes.Type) *tree.Value {
	text, ok := Text(operand)
	payload, err := strconv.ParseUint(text, 0, 64)
	if !ok || text != "" && err != nil {
		return nil
	}
	const doubleFraction, floatFraction = 52, 23
	if t.Size() == 4 {
		payload <<= doubleFraction - floatFraction
	}
	return &tree.Value{Float: math.Float64frombits(math.Float64bits(quietNaN()) | payload&(1<<doubleFraction-1))}
}
