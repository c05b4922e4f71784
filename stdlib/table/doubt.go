package table

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// This file holds the checks that refuse a plain reading, because the rest of
// the table speaks against it.

// short reports whether a unit is one of minutes or seconds.
func (u unit) short() bool { return u.seconds != 0 && u.seconds != 3600 }

func containsAny(text, parts string) bool {
	return slices.ContainsFunc(strings.Fields(parts), func(part string) bool { return strings.Contains(text, part) })
}

// statedUnit says where the title or a column of units gives minutes or seconds,
// or with onlyRates, a rate per minute or second. It is empty if neither does.
func (s *sheet) statedUnit(onlyRates bool) string {
	title := words(s.title)
	for i, w := range title {
		if (len(w) > 2 && unit{seconds: span(w)}.short()) && (!onlyRates || i > 0 && title[i-1] == "per") {
			return fmt.Sprintf("the title or a note speaks of %q", w)
		}
	}
	for k, name := range s.columns {
		if containsAny(strings.ToLower(name), "unit einheit unidad eenheid enhet uom jednost единиц") {
			for _, r := range s.records {
				if u, ok := parseUnit(r.at(k).text); ok && u.short() && (u.per || !onlyRates) {
					return fmt.Sprintf("column %q has %q", name, r.at(k).text)
				}
			}
		}
	}
	return ""
}

// cellUnit says which cell of a column is in minutes or seconds, or is a clock time.
func (s *sheet) cellUnit(j int) string {
	for _, r := range s.records {
		if _, rest := cut(r.at(j).text); rest != "" && isQuantity(r.at(j).text) {
			if u, _ := parseUnit(rest); u.seconds != 3600 && !u.per {
				return fmt.Sprintf("row %d has %q", r.row, r.at(j).text)
			}
		}
	}
	return ""
}

// checkBare refuses a bare number in a column of times with no unit, where
// something else in the file suggests that it is not hours. A neighbour in
// minutes counts only against a number of more than likely hours.
func (s *sheet) checkBare(j int, n notation, likely float64, neighbours []int) error {
	hint, beside := cmp.Or(s.statedUnit(false), s.cellUnit(j)), ""
	for _, k := range neighbours {
		if k < 0 || k == j {
			continue
		}
		_, u := heading(s.columns[k])
		if whole, ok := parseUnit(s.columns[k]); ok && len(s.columns[k]) > 1 {
			u = whole
		}
		if u.short() && !u.per || slices.ContainsFunc(s.records, func(r record) bool {
			_, rest := cut(r.at(k).text)
			return rest != "m" && isQuantity(r.at(k).text) && hasUnit(r.at(k)) && unit{seconds: span(strings.Join(words(rest), " "))}.short()
		}) {
			beside = fmt.Sprintf("that is long, and column %q is not in hours", s.columns[k])
		}
	}
	for _, r := range s.records {
		f, why := r.at(j), hint
		x, err := n.plain(f)
		if why == "" && x > likely {
			why = beside
		}
		if why != "" && err == nil && x != 0 {
			return s.fault(r, j, fmt.Errorf("%q has no unit, which means hours, but %s; give the unit in the header or in the cell", f.text, why))
		}
	}
	return nil
}

// checkBareRate refuses a rate with no unit that may be per minute or, under the
// name frequency, the minutes between vehicles.
func (s *sheet) checkBareRate(j int) error {
	hourly := slices.ContainsFunc(words(s.title), func(w string) bool { return span(w) == 3600 || hourly[w] }) &&
		containsAny(strings.ToLower(s.title), "per pro par por /h vph hourly")
	hint := s.statedUnit(hourly || !isFrequency(s.columns[j]))
	if isFrequency(s.columns[j]) {
		hint = cmp.Or(hint, s.cellUnit(j))
	}
	for _, r := range s.records {
		if f := r.at(j); hint != "" && isQuantity(f.text) && f.text != "0" && !hasUnit(f) {
			return s.fault(r, j, fmt.Errorf(`%q has no unit, which means vehicles an hour, but %s; name the column "headway (min)" or "rate (per hour)"`, f.text, hint))
		}
	}
	return nil
}

// thousands returns the larger reading of a cell such as 1.200, if x is the smaller.
func thousands(f field, x float64) (float64, bool) {
	number, _ := cut(f.text)
	point, comma := readings(number)
	return max(point, comma), !f.number && x == min(point, comma) && x < max(point, comma)
}

func twoReadings(f field, x, large float64) error {
	number, _ := cut(f.text)
	return fmt.Errorf("%q may mean %v or %v; write %s0 or %[3]v", number, x, large, number)
}

// checkThousands refuses 1.200 as a fraction among whole numbers in the hundreds,
// whatever decimal mark the other columns have.
func (t *Table) checkThousands(s *sheet, j int, numbers []float64) (doubt error) {
	hundreds := false
	for i, x := range numbers {
		f := t.origin(i).at(j)
		if large, ok := thousands(f, x); ok {
			if doubt == nil {
				doubt = s.fault(s.records[i], j, twoReadings(f, x, large))
			}
		} else if x != math.Trunc(x) {
			return nil
		} else if x >= 100 {
			hundreds = true
		}
	}
	if !hundreds {
		return nil
	}
	return doubt
}

const (
	smallestVehicle = 8
	largestVehicle  = 5000
)

// Headers of numbers that are not capacities: whole words, and parts of words.
var (
	otherWords = set("id, no, nr, num, n, km, m, mi, ft, kmh, mph, age, day, days, row, rank, bay, gate, zone, code, key, ref, index, order, " +
		"stop, stops, cars, trips, runs, fleet, buses, vehicles, trains, co2, %, pct, fee, toll, eur, usd, gbp, chf, an, ano, anno, rok, год, цена")
	otherParts = "fare price cost preis prix precio preco prezzo tarif cent length lange longu longit lunghezza dist miles metre meter year jahr annee " +
		"month week date version number numero nummer speed vitesse veloc geschw station haltest arret parada fermat platform gleis track " +
		"route line linie ligne linha agency operator depot garage direction colo note comment remark model type score rating priority " +
		"ridership demand boarding flow delay dwell wait time layover percent share punctual reliab weight width height"
)

// checkUnused refuses a table with no capacity if a column that it would ignore
// could hold one, under a name that is not known.
func (l lines) checkUnused(head record) error {
	if l.found[capacityRole].index >= 0 || !slices.ContainsFunc(l.records, func(r record) bool { return l.cell(r, modelRole).text == "" }) {
		return nil
	}
	for j, header := range l.columns {
		w := words(header)
		_, u := heading(header)
		if r, _, _ := classify(header); r >= 0 || u.seconds != 0 || strings.ContainsAny(header, "#$€£¥") ||
			containsAny(strings.Join(w, " "), otherParts) || slices.ContainsFunc(w, func(w string) bool { return otherWords[w] }) {
			continue
		}
		sizes, others := 0, 0
		for _, r := range l.records {
			f := r.at(j)
			number, rest := cut(f.text)
			u, _ := parseUnit(rest)
			point, comma := readings(number)
			fits := func(x float64) bool { return x >= smallestVehicle && x <= largestVehicle && x == math.Trunc(x) }
			if (rest == "" || u.people) && (fits(point) || fits(comma)) {
				sizes++
			} else if !dashes[f.text] && !unlimited[strings.ToLower(f.text)] && f.text != "0" {
				others++
			}
		}
		if sizes > others {
			return l.fault(head, j, errors.New(`no column is known to give the capacity, and these numbers could be the places in a vehicle; if so, name this column "capacity", and if not, add a column "capacity", which may be empty`))
		}
	}
	return nil
}
