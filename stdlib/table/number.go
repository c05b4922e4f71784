package table

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var (
	numeral = regexp.MustCompile(`^[-+−]?(?:\d+(?:[.,'’\pZ]\d+)*[.,]?|[.,]\d+)(?:[eE][-+]?\d+)?`)
	clock   = regexp.MustCompile(`^(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?$`)

	// The two ways to write a number. Thousands may be grouped, also by lakhs.
	withPoint = regexp.MustCompile(`^[-+−]?(?:\d*|[1-9]\d{0,2}(?:[,'’\pZ]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?(?:[eE][-+]?\d+)?$`)
	withComma = regexp.MustCompile(`^[-+−]?(?:\d*|[1-9]\d{0,2}(?:[.'’\pZ]\d{3})+)(?:,\d*)?(?:[eE][-+]?\d+)?$`)

	notFinite = map[string]float64{"NaN": math.NaN(), "Inf": math.Inf(1), "+Inf": math.Inf(1), "-Inf": math.Inf(-1)}
	errEmpty  = errors.New("the cell is empty")
)

// cut divides text into a leading number and the rest.
func cut(text string) (number, rest string) {
	if bare(text) {
		return text, ""
	}
	number = numeral.FindString(text)
	return number, trim(text[len(number):])
}

// bare reports whether text is digits with at most one point. It spares most
// cells the regular expressions.
func bare(text string) bool {
	whole, fraction, _ := strings.Cut(text, ".")
	return whole != "" && strings.Trim(whole, "0123456789") == "" && strings.Trim(fraction, "0123456789") == ""
}

// isQuantity reports whether text is a number, with or without a unit, or a clock time.
func isQuantity(text string) bool {
	number, rest := cut(text)
	if number == "" || rest == "" {
		return number != ""
	}
	u, ok := parseUnit(rest)
	return ok && u.seconds != 0 || clock.MatchString(text)
}

// readings returns the value of a number if the decimal mark is a point, and
// if it is a comma. An impossible reading is NaN.
func readings(number string) (point, comma float64) {
	if bare(number) {
		x, err := strconv.ParseFloat(number, 64)
		switch i := strings.IndexByte(number, '.'); {
		case err != nil:
			return math.NaN(), math.NaN()
		case i < 0:
			return x, x
		case len(number)-i != 4:
			return x, math.NaN()
		}
	}
	read := func(form *regexp.Regexp, mark rune) float64 {
		x, err := strconv.ParseFloat(strings.Map(func(r rune) rune {
			switch {
			case r == mark:
				return '.'
			case r == '−':
				return '-'
			case strings.ContainsRune("0123456789eE+-", r):
				return r
			}
			return -1
		}, number), 64)
		if err != nil || !form.MatchString(number) {
			return math.NaN()
		}
		return x
	}
	return read(withPoint, '.'), read(withComma, ',')
}

// A notation is what a file shows of its decimal mark, which decides whether
// 1,500 and 1.500 are one and a half or fifteen hundred.
type notation struct {
	point, comma bool // some number can only be read with this mark
	assumePoint  bool // with no such number, as is the custom between commas
	small        bool // a number in the thousands is too unlikely to infer
}

func (s *sheet) notation(columns []int) notation {
	n := notation{assumePoint: s.separator == ','}
	for _, r := range s.records {
		for _, j := range columns {
			if f := r.at(j); !f.number && isQuantity(f.text) {
				number, _ := cut(f.text)
				point, comma := readings(number)
				n.point = n.point || math.IsNaN(comma) && !math.IsNaN(point)
				n.comma = n.comma || math.IsNaN(point) && !math.IsNaN(comma)
			}
		}
	}
	return n
}

// quantity returns the number with which a cell begins, and the text after it.
func (n notation) quantity(f field) (float64, string, error) {
	if f.text == "" {
		return 0, "", errEmpty
	}
	number, rest := cut(f.text)
	point, comma := readings(number)
	grouped := strings.Contains(number, ",") // if the mark is a point
	switch {
	case math.IsNaN(point) && math.IsNaN(comma):
		return 0, "", notNumber(f)
	case f.number, math.IsNaN(comma), point == comma:
		return point, rest, nil
	case math.IsNaN(point), n.comma && !n.point && (grouped || !n.small):
		return comma, rest, nil
	case n.point && !n.comma && !(grouped && n.small), n.assumePoint && !n.comma && !grouped:
		return point, rest, nil
	}
	low, high := point, comma
	if grouped {
		low, high = comma, point
	}
	return 0, "", twoReadings(f, low, high)
}

// plain reads a number that has no unit.
func (n notation) plain(f field) (float64, error) {
	if x, ok := notFinite[f.text]; ok {
		return x, nil
	}
	x, rest, err := n.quantity(f)
	if err == nil && rest != "" {
		return 0, notNumber(f)
	}
	return x, err
}

// slack returns half of a number's last digit, as a share of the number.
func (n notation) slack(f field) float64 {
	x, rest, err := n.quantity(f)
	number, _ := cut(f.text)
	if err != nil || strings.ContainsAny(rest, "0123456789") {
		return 0
	}
	decimals := 0
	if i := strings.LastIndexAny(number, ".,"); i >= 0 {
		decimals = len(number) - i - 1
	}
	return 0.5 * math.Pow10(-decimals) / x
}

var date = regexp.MustCompile(`^\d{1,4}[-./]\d\d?[-./]\d{1,4}\b|^\d\d?[-.] ?[A-Z]\pL\pL\b`)

func notNumber(f field) error {
	if date.MatchString(f.text) {
		return fmt.Errorf("%.60q is a date, not a number; format the cell as a number and type it again", f.text)
	}
	return fmt.Errorf("%.60q is not a number", f.text)
}

func within(a, b, share float64) bool { return math.Abs(a-b) <= share*math.Abs(b) }
