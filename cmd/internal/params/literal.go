package params

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// literal returns Go source for a value of the parameter's type.
func (p Param) literal(value, cwd string) (string, error) {
	v := p.variable
	if v.List {
		var elements []string
		if strings.TrimSpace(value) != "" {
			for part := range strings.SplitSeq(value, ",") {
				element, err := basicLiteral(v.Basic, strings.TrimSpace(part))
				if err != nil {
					return "", fmt.Errorf("%w; separate the elements with commas", err)
				}
				elements = append(elements, element)
			}
		}
		return v.Type + "{" + strings.Join(elements, ", ") + "}", nil
	}
	if p.Kind == Path && value != "" && !filepath.IsAbs(value) {
		value = filepath.Join(cwd, value)
	}
	text, err := basicLiteral(v.Basic, value)
	if !v.Typed {
		text = v.Type + "(" + text + ")"
	}
	return text, err
}

func basicLiteral(basic, value string) (string, error) {
	if basic == "string" {
		return strconv.Quote(value), nil
	}
	bits, _ := strconv.Atoi(strings.TrimLeft(basic, "uintfloap"))
	trimmed := strings.TrimSpace(value)
	var parsed any
	var err error
	want := "a whole number"
	switch {
	case basic == "bool":
		want = "true or false"
		parsed, err = strconv.ParseBool(trimmed)
	case basic == "time.Duration":
		var d time.Duration
		d, err = time.ParseDuration(trimmed)
		want, parsed = "a duration such as 90s or 1h30m", int64(d)
	case strings.HasPrefix(basic, "float"):
		var f float64
		f, err = parseFloat(trimmed, bits)
		text := strconv.FormatFloat(f, 'g', -1, bits)
		if !strings.ContainsAny(text, ".e") {
			text += ".0" // or := would make an int of it
		}
		want, parsed = "a finite number such as 0.25", text
	case strings.HasPrefix(basic, "uint"):
		want = "a whole number that is not negative"
		parsed, err = strconv.ParseUint(trimmed, 10, bits)
	default:
		parsed, err = strconv.ParseInt(trimmed, 10, bits)
	}
	if errors.Is(err, strconv.ErrRange) {
		return "", fmt.Errorf("%q is out of the range of %s", value, basic)
	}
	if err != nil {
		return "", fmt.Errorf("%q is not %s", value, want)
	}
	return fmt.Sprint(parsed), nil
}

func parseFloat(text string, bits int) (float64, error) {
	f, err := strconv.ParseFloat(text, bits)
	if math.IsNaN(f) || math.IsInf(f, 0) {
		return 0, cmp.Or(err, strconv.ErrSyntax)
	}
	return f, err
}
