package kernel

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// historySession numbers the one session that a kernel remembers: its own.
const historySession = 1

// A history holds the stored cells. That with execution count n is at n-1.
type history []entry

type entry struct {
	input  string
	output *string
}

type historyRequest struct {
	Access               string `json:"hist_access_type"`
	Output, Unique       bool
	Session, Start, Stop int
	N                    *int
	Pattern              string
}

func (h history) answer(m *message) (object, error) {
	var r historyRequest
	if err := m.parse(&r); err != nil {
		return nil, err
	}
	wanted, err := r.filter()
	if err != nil {
		return nil, err
	}
	rows, seen := []any{}, map[string]bool{}
	for i, e := range slices.Backward(h) {
		if r.Access != "range" && r.N != nil && len(rows) >= *r.N {
			break
		}
		if !wanted(i+1, e.input) || r.Access == "search" && r.Unique && seen[e.input] {
			continue
		}
		seen[e.input] = true
		row := []any{historySession, i + 1, e.input}
		if r.Output {
			row[2] = []any{e.input, e.output}
		}
		rows = append(rows, row)
	}
	slices.Reverse(rows)
	return object{"status": "ok", "history": rows}, nil
}

func (r historyRequest) filter() (func(count int, input string) bool, error) {
	switch r.Access {
	case "tail":
		return func(int, string) bool { return true }, nil
	case "range":
		ours := r.Session == 0 || r.Session == historySession
		return func(count int, _ string) bool { return ours && count >= r.Start && (r.Stop == 0 || count < r.Stop) }, nil
	case "search":
		glob := strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(regexp.QuoteMeta(cmp.Or(r.Pattern, "*")))
		pattern, err := regexp.Compile("(?s)^" + glob + "$")
		return func(_ int, input string) bool { return pattern.MatchString(input) }, err
	}
	return nil, fmt.Errorf("hist_access_type is %q, and must be range, tail or search", r.Access)
}
