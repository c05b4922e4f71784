package table

import (
	"errors"
	"slices"
	"strings"
)

var (
	summaryLabels = set("total, totals, grand total, subtotal, sub total, sum, all lines, all routes, overall, average, averages, avg, mean, median, " +
		"summe, gesamt, gesamtsumme, gesamtergebnis, ergebnis, insgesamt, zwischensumme, mittelwert, durchschnitt, " +
		"total general, totaux, somme, sous total, moyenne, suma, promedio, total geral, soma, totale, totale complessivo, somma, " +
		"totaal, eindtotaal, gemiddelde, totalt, summa, razem, celkem, итого, всего, среднее, 合計, 合计, 平均")
	subtotals = set("total, subtotal, average, ergebnis") // as a spreadsheet ends the label of a group
)

// summary returns the column of a row's first cell if that is a label such as
// Total, Total (2 lines) or North Total, and otherwise -1.
func summary(r record) int {
	j := slices.IndexFunc(r.fields, func(f field) bool { return f.text != "" })
	if j < 0 || len(r.fields[j].text) > 40 || bare(r.fields[j].text) {
		return -1
	}
	label, _, _ := strings.Cut(r.fields[j].text[1:], "(")
	w := words(r.fields[j].text[:1] + label)
	if len(w) == 0 {
		return -1
	}
	counted := len(w) > 1 && (bare(w[1]) || slices.Contains([]string{"of", "all", "for", "per"}, w[1]))
	if summaryLabels[strings.Join(w, " ")] || summaryLabels[w[0]] && (counted || summaryLabels[strings.Join(w[1:], " ")]) || subtotals[w[len(w)-1]] {
		return j
	}
	return -1
}

// checkLastRow refuses a last row that is the sum of the others in each of the
// columns that holds numbers, whatever its label. It takes enough cells to make
// chance unlikely. Media is a place as well as a mean, so it too needs the proof.
func (s *sheet) checkLastRow(columns []int, n notation, fewestRows int) error {
	others := len(s.records) - 1
	if s.json || others < fewestRows {
		return nil
	}
	last, matched, share, tolerance := s.records[others], 0, 1.0, 1e-6
	if slices.Equal(words(last.at(0).text), []string{"media"}) {
		share, tolerance = 1/float64(others), 0.01
	}
	for _, j := range columns {
		total, _, err := n.quantity(last.at(j))
		if err != nil || total == 0 {
			continue
		}
		sum := 0.0
		for _, r := range s.records[:others] {
			x, _, _ := n.quantity(r.at(j))
			sum += x
		}
		if !within(share*sum, total, tolerance) {
			return nil
		}
		matched++
	}
	if matched < 2 || matched*others < 6 {
		return nil
	}
	return s.fault(last, 0, errors.New("each number in this row is the sum or the mean of those above, so it looks like a summary; delete the row, or move it up if it is not one"))
}

// endsInTotals reports whether the last row is labelled as a summary, and some
// column adds up to it.
func (s *sheet) endsInTotals(n notation) bool {
	last := len(s.records) - 1
	if s.json || last < 1 || summary(s.records[last]) < 0 {
		return false
	}
	for j := range s.columns {
		total, err := n.plain(s.records[last].at(j))
		if err != nil || total == 0 {
			continue
		}
		sum := 0.0
		for _, r := range s.records[:last] {
			x, _ := n.plain(r.at(j))
			sum += x
		}
		if within(sum, total, 1e-6) {
			return true
		}
	}
	return false
}
