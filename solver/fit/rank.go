package fit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// dependent is the share of a column of the Jacobian below which what the other
// columns leave of it is put down to the error of differencing.
const dependent = 1e-6

// dropRounding clears the columns of parameters that move no wait.
func (a *analysis) dropRounding() {
	for _, column := range a.columns {
		largest := 0.0
		for i, o := range a.data {
			change := math.Abs(column[i])
			if a.stated {
				change *= o.StdErr / o.Wait
			}
			largest = max(largest, change)
		}
		if largest < 1e-8 {
			clear(column)
		}
	}
}

// remainder returns the part of v that is orthogonal to an orthonormal basis,
// and its length, which is zero if v depends on the basis.
func remainder(v []float64, basis [][]float64) ([]float64, float64) {
	rest := slices.Clone(v)
	for range 2 { // the second pass removes the rounding of the first
		for _, b := range basis {
			floats.AddScaled(rest, -floats.Dot(rest, b), b)
		}
	}
	if length := floats.Norm(rest, 2); length > dependent*floats.Norm(v, 2) {
		return rest, length
	}
	return nil, 0
}

// basis returns an orthonormal basis of the columns, but for those left out.
func basis(columns [][]float64, without ...int) (b [][]float64) {
	for j, column := range columns {
		if rest, length := remainder(column, b); length > 0 && !slices.Contains(without, j) {
			floats.Scale(1/length, rest)
			b = append(b, rest)
		}
	}
	return b
}

// ownEffect is the change in the residuals, for a unit of coordinate j, that no
// change in the others can undo. It is 1/√((JᵀJ)⁻¹)ⱼⱼ where that exists.
func (a *analysis) ownEffect(j int) float64 {
	_, length := remainder(a.columns[j], basis(a.columns, j))
	return length
}

// partners names a least set of parameters that can undo a change in j.
func (a *analysis) partners(j int) (names []string) {
	without := []int{j}
	for k := range a.columns {
		if _, length := remainder(a.columns[j], basis(a.columns, append(without, k)...)); length == 0 {
			without = append(without, k)
		} else {
			names = append(names, a.parameter(k).Name)
		}
	}
	return names
}

// explain says why the data do not determine parameter j.
func (a *analysis) explain(j int, ends [2]end, deficient bool) string {
	p := a.parameter(j)
	flows := map[float64]bool{}
	for _, o := range a.data {
		flows[o.Flow] = true
	}
	lower, upper := ends[0].kind == closed, ends[1].kind == closed
	switch {
	case deficient && len(flows) < len(a.free):
		return fmt.Sprintf("too few different flows (%d) for %s", len(flows), count(len(a.free), "parameter"))
	case deficient && lower == upper && floats.Norm(a.columns[j], 2) == 0:
		return "at the best fit it has no effect on the waits at the observed flows"
	case deficient && lower == upper:
		return fmt.Sprintf("a change in %s makes up for a change in it; fix one of them", list(a.partners(j)))
	}
	var reasons []string
	for k, bound := range []float64{p.Min, p.top()} {
		switch side := []string{"lower", "upper"}[k]; {
		case ends[k].kind == blocked:
			reasons = append(reasons, fmt.Sprintf("as far as %.4g (past which no fit was found)", p.value(ends[k].x)))
		case ends[k].kind == open && finite(bound):
			reasons = append(reasons, fmt.Sprintf("at its %s bound of %g", side, bound))
		case ends[k].kind == open:
			reasons = append(reasons, "as it runs to "+[]string{"minus infinity", "infinity"}[k])
		}
	}
	reason := "the fit is about as good, or better, " + list(reasons)
	if lower {
		reason += fmt.Sprintf("; it is at least %.4g", p.value(ends[0].x))
	} else if upper {
		reason += fmt.Sprintf("; it is at most %.4g", p.value(ends[1].x))
	}
	return reason
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
