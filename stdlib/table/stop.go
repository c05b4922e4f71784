package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"wardrop/solver"
)

const (
	// Above these hours, 3:45 is as likely to be minutes and seconds.
	likelyTime    = 3
	likelyHeadway = 1

	agreement = 0.005 // between a rate and a headway
	rounding  = 0.03  // the same, where the digits shown explain the difference
)

var (
	dashes    = set(", -, –, —")
	unlimited = set("inf, +inf, infinite, infinity, ∞, unlimited, none")
	walks     = set("walk, walking, on foot, foot")
	models    = map[string]string{
		"poisson": "poisson", "bulk queue": "poisson", "power": "power", "constant": "constant", "uncongested": "constant",
		"walk": "walk", "walking": "walk", "on foot": "walk", "foot": "walk",
	}
)

// ReadStop reads a stop, one line to a row, from any file that [Read] takes. The
// columns are name, time, rate or headway, and optionally capacity, model and
// exponent, in any order and under their usual synonyms. Others are ignored.
//
// Times are hours and rates are per hour, unless the header or the cell gives a
// unit or a clock time. The result is in hours. The model is poisson, power,
// constant or walk. If none is given, a line is Poisson, Power if it has an
// exponent, Constant if it has no capacity, or a Walk if it is named so and has
// no rate. What is wrong or ambiguous is an error that gives row and column.
func ReadStop(path string) (solver.Stop, error) {
	s, err := load(path)
	if err != nil {
		return nil, err
	}
	h := s.stopHeader()
	head := s.records[h]
	if err := s.split(h); err != nil {
		return nil, err
	}
	l := lines{sheet: s}
	if l.found, err = s.assign(head); err != nil {
		return nil, err
	}
	s.records = slices.DeleteFunc(s.records, func(r record) bool { // a remark beside the table
		return len(r.texts()) == 1 && !slices.ContainsFunc(l.found[:], func(c column) bool { return r.at(c.index).text != "" })
	})
	var numeric []int
	for _, r := range []role{timeRole, rateRole, headwayRole, capacityRole, exponentRole} {
		numeric = append(numeric, l.found[r].index)
	}
	l.marks = s.notation(numeric)
	for n := len(s.records); n > 0 && summary(s.records[n-1]) >= 0; n-- {
		if l.cell(s.records[n-1], timeRole).text != "" && !s.endsInTotals(l.marks) {
			break
		}
		s.records = s.records[:n-1]
	}
	if len(s.records) == 0 {
		return nil, fmt.Errorf("%s: there are no lines below the header in row %d", path, head.row)
	}
	if err := cmp.Or(l.checkUnits(), l.checkUnused(head)); err != nil {
		return nil, err
	}
	var stop solver.Stop
	seen := map[string]int{}
	for _, r := range s.records {
		line, err := l.line(r)
		if err != nil {
			return nil, err
		}
		if row, ok := seen[line.Name]; ok && line.Name != "" {
			return nil, l.wrong(r, nameRole, fmt.Errorf("%q is in row %d too; give each line one row and a name of its own", line.Name, row))
		}
		seen[line.Name] = r.row
		stop = append(stop, line)
	}
	if err := s.checkLastRow(numeric, l.marks, 2); err != nil {
		return nil, err
	}
	return stop, nil
}

// lines is a sheet whose columns have their roles.
type lines struct {
	*sheet
	found [roles]column
	marks notation
}

// checkUnits looks at each column of times or rates whose header has no unit.
func (l lines) checkUnits() (err error) {
	time, rate, headway := l.found[timeRole], l.found[rateRole], l.found[headwayRole]
	if time.unit.seconds == 0 {
		err = l.checkBare(time.index, l.marks, likelyTime, []int{headway.index, rate.index})
	}
	if err == nil && headway.index >= 0 && headway.unit.seconds == 0 {
		err = l.checkBare(headway.index, l.marks, likelyHeadway, []int{time.index})
	}
	if err == nil && rate.index >= 0 && rate.unit.seconds == 0 && headway.index < 0 {
		err = l.checkBareRate(rate.index)
	}
	return err
}

// cell returns a row's value for a role. A dash is none.
func (l lines) cell(r record, of role) field {
	if f := r.at(l.found[of].index); of == nameRole || !dashes[f.text] {
		return f
	}
	return field{}
}

func (l lines) wrong(r record, of role, cause error) error {
	if j := l.found[of].index; j >= 0 {
		return l.fault(r, j, cause)
	}
	return fmt.Errorf("%s: row %d: %w, and there is no column %q", l.name, r.row, cause, vocabulary[of].name)
}

func (l lines) line(r record) (line solver.Line, err error) {
	if j := summary(r); j >= 0 {
		return line, l.fault(r, j, fmt.Errorf("%q looks like a summary of other rows; delete the row, or rename the line", r.at(j).text))
	}
	line.Name = plainSpaces.Replace(l.cell(r, nameRole).text)
	if line.Name == "" && slices.ContainsFunc(l.records, func(r record) bool { return l.cell(r, nameRole).text != "" }) {
		return line, l.wrong(r, nameRole, errors.New("the line has no name; name it, or delete the row if it holds totals"))
	}
	line.Time, err = l.marks.hours(l.cell(r, timeRole), l.found[timeRole].unit, likelyTime)
	if err == nil && line.Time < 0 {
		err = fmt.Errorf("the time %s is negative", l.cell(r, timeRole).text)
	}
	if err != nil {
		return line, l.wrong(r, timeRole, err)
	}
	line.Model, err = l.model(r)
	return line, err
}

func (l lines) model(r record) (solver.Model, error) {
	given := l.cell(r, modelRole).text
	kind := models[strings.Join(words(given), " ")]
	if given != "" && kind == "" {
		return nil, l.wrong(r, modelRole, fmt.Errorf("%.60q is not a model; the models are poisson, power, constant and walk", given))
	}
	if often := l.cell(r, rateRole).text + l.cell(r, headwayRole).text; often == "" || often == "0" || unlimited[strings.ToLower(often)] {
		if kind == "walk" || kind == "" && walks[strings.Join(words(l.cell(r, nameRole).text), " ")] {
			return solver.Walk{}, nil
		}
	} else if kind == "walk" {
		return nil, l.wrong(r, modelRole, errors.New("a walk has no rate or headway, but this row gives one"))
	}
	for _, c := range l.found[:modelRole] {
		if l.separator != 0 && c.index >= len(r.fields) {
			return nil, l.fault(r, c.index, fmt.Errorf("the row ends before this column, so a cell may be missing; keep the %q of an empty cell", l.separator))
		}
	}
	rate, err := l.rate(r)
	if err != nil {
		return nil, err
	}
	capacity, err := l.parameter(r, capacityRole)
	if err != nil {
		return nil, err
	}
	exponent, err := l.parameter(r, exponentRole)
	switch {
	case err != nil:
		return nil, err
	case kind == "constant", kind == "" && capacity == 0 && exponent == 0:
		return solver.Constant{Rate: rate}, nil
	case capacity == 0:
		return nil, l.wrong(r, capacityRole, fmt.Errorf("the %s model needs a capacity", cmp.Or(kind, "power")))
	case kind == "poisson", kind == "" && exponent == 0:
		return solver.Poisson{Rate: rate, Capacity: capacity}, nil
	case exponent == 0:
		return nil, l.wrong(r, exponentRole, errors.New("the power model needs an exponent"))
	}
	return solver.Power{Rate: rate, Capacity: capacity, Exponent: exponent}, nil
}

// parameter returns a capacity or an exponent, or 0 if there is none.
func (l lines) parameter(r record, of role) (float64, error) {
	f, n := l.cell(r, of), l.marks
	if f.text == "" || of == capacityRole && unlimited[strings.ToLower(f.text)] {
		return 0, nil
	}
	n.small = of == exponentRole
	n.assumePoint = n.assumePoint && n.small // a train may well hold 1.500
	x, rest, err := n.quantity(f)
	if u, _ := parseUnit(rest); err == nil && rest != "" && (of != capacityRole || u != unit{people: true}) {
		err = notNumber(f)
	}
	if large, ok := thousands(f, x); err == nil && ok && of == capacityRole && large <= largestVehicle {
		err = twoReadings(f, x, large)
	}
	return l.positive(r, of, x, err)
}

func (l lines) positive(r record, of role, x float64, err error) (float64, error) {
	if err == nil && !(x >= 1e-40 && x <= 1e40) {
		err = fmt.Errorf("the %s must be above zero and finite, but is %s", vocabulary[of].name, l.cell(r, of).text)
	}
	if err != nil {
		return 0, l.wrong(r, of, err)
	}
	return x, nil
}

// rate returns the vehicles per hour, from the rate, the headway or both.
func (l lines) rate(r record) (rate float64, err error) {
	often, gap := l.cell(r, rateRole), l.cell(r, headwayRole)
	if often.text != "" {
		rate, err = l.perHour(often)
		if rate, err = l.positive(r, rateRole, rate, err); err != nil || gap.text == "" {
			return rate, err
		}
	} else if gap.text == "" {
		of := rateRole
		if l.found[headwayRole].index >= 0 {
			of = headwayRole
		}
		return 0, l.wrong(r, of, errors.New(`the line needs a rate or a headway, unless its name or its model is "walk"`))
	}
	gap.text = everyWord.ReplaceAllString(gap.text, "")
	headway, err := l.marks.hours(gap, l.found[headwayRole].unit, likelyHeadway)
	if headway, err = l.positive(r, headwayRole, headway, err); err != nil {
		return 0, err
	}
	if rate != 0 && !within(1/headway, rate, agreement) {
		switch near := within(1/headway, rate, rounding); {
		case near && within(1/rate, headway, l.marks.slack(gap)):
			return rate, nil
		case near && within(1/headway, rate, l.marks.slack(often)):
			return 1 / headway, nil
		}
		return 0, l.wrong(r, headwayRole, fmt.Errorf("a headway of %.6g min is %.6g vehicles an hour, but the rate is %.6g; correct one, or leave it out", 60*headway, 1/headway, rate))
	}
	return cmp.Or(rate, 1/headway), nil
}

func (l lines) perHour(f field) (float64, error) {
	if gap, ok := strings.CutPrefix(strings.ToLower(f.text), "every "); ok && hasUnit(field{text: gap}) {
		headway, err := l.marks.hours(field{text: gap}, unit{}, likelyHeadway)
		return 1 / headway, err
	}
	n, u := l.marks, l.found[rateRole].unit
	if _, rest := cut(f.text); u == (unit{}) && isFrequency(l.columns[l.found[rateRole].index]) {
		if cell, _ := parseUnit(rest); cell.short() && !cell.per && !cell.clock {
			headway, err := n.hours(f, u, likelyHeadway)
			return 1 / headway, err
		}
	}
	n.small = true
	x, rest, err := n.quantity(f)
	if err != nil {
		return 0, err
	}
	if rest != "" {
		var ok bool
		if u, ok = parseUnit(rest); !ok || !u.per || u.people {
			return 0, fmt.Errorf("%.60q is not a rate of vehicles; write one as 10, 10/h or every 6 min", f.text)
		}
	}
	return x * (3600 / cmp.Or(u.seconds, 3600)), nil
}
