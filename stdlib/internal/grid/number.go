package grid

import (
	"math"
	"strconv"
	"strings"
)

const (
	defaultDigits = 7
	maxDigits     = 17
	// noise is the relative difference below which two numbers are taken to
	// differ by floating-point rounding alone.
	noise = 1e-12
)

// number formats x to the given significant digits. Trailing zeros go only
// where nothing was rounded away, so that 1.00000003 does not pass for 1.
func number(x float64, digits int) string {
	if x == 0 {
		return "0"
	}
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', digits-1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	if power < -4 || power >= 15 {
		exponent = "e" + exponent
	} else {
		mantissa, exponent = strconv.FormatFloat(x, 'f', max(digits-1-power, 0), 64), ""
	}
	shown, _ := strconv.ParseFloat(mantissa+exponent, 64)
	if strings.Contains(mantissa, ".") && (shown == x || digits < 12 && alike(shown, x)) {
		mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
	}
	return mantissa + exponent
}

func alike(a, b float64) bool { return a == b || math.Abs(a-b) <= noise*math.Abs(b) }

// digitsFor returns the fewest digits, from the default up, that tell apart
// the numbers of a column.
func digitsFor(column []float64) int {
	digits := defaultDigits
	for digits < maxDigits && confused(column, digits) {
		digits++
	}
	return digits
}

func confused(column []float64, digits int) bool {
	seen := make(map[float64]float64, len(column))
	for _, x := range column {
		shown, _ := strconv.ParseFloat(number(x, digits), 64)
		if y, ok := seen[shown]; ok && !alike(x, y) {
			return true
		}
		seen[shown] = x
	}
	return false
}

// tail returns how many characters of a number follow its whole part.
func tail(s string) int {
	if i := strings.IndexAny(s, ".e"); i >= 0 {
		return len(s) - i
	}
	return 0
}
