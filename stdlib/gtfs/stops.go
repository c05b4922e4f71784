package gtfs

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// A place is a row of stops.txt.
type place struct {
	id, name string
	lat, lon string
	served   bool  // a stop, platform or station, rather than an entrance or the like
	station  int32 // the place at the top of its chain of parents, which may be itself
}

type places struct {
	list []place
	byID map[string]int32
}

func (f *feed) readPlaces() (*places, error) {
	p := &places{byID: map[string]int32{}}
	var parents []string
	columns := []string{"stop_id", "stop_name?", "parent_station?", "location_type?", "stop_lat?", "stop_lon?"}
	err := f.rows("stops.txt", columns, func(_ int, v []string) error {
		if v[0] == "" {
			return errors.New("stop_id is empty")
		}
		if i, ok := p.byID[v[0]]; ok {
			if parents[i] != v[2] {
				return fmt.Errorf("stop %q is listed twice, with different stations", v[0])
			}
			return nil
		}
		if len(p.list) == maxEntries {
			return errTooMany
		}
		id := strings.Clone(v[0])
		p.byID[id] = int32(len(p.list))
		p.list = append(p.list, place{id: id, name: text(v[1]), lat: text(v[4]), lon: text(v[5]),
			served: v[3] != "2" && v[3] != "3" && v[3] != "4"})
		parents = append(parents, strings.Clone(v[2]))
		return nil
	})
	if err != nil {
		return nil, err
	}
	if len(p.list) == 0 {
		return nil, errors.New("stops.txt lists no stops")
	}
	for i := range p.list {
		top := int32(i)
		for steps := 0; ; steps++ {
			parent, ok := p.byID[parents[top]]
			if !ok || parent == top {
				break
			}
			if steps == 8 { // GTFS allows two
				return nil, fmt.Errorf("stops.txt: the parent stations of stop %q go round in a circle", p.list[i].id)
			}
			top = parent
		}
		p.list[i].station = top
	}
	return p, nil
}

// An end is one end of a journey: a stop, or a station with its platforms.
type end struct {
	place int32
	stops []bool // by place; nil if the end is left open
}

func (e end) has(stop int32) bool { return e.stops == nil || e.stops[stop] }

// find resolves an id or a name. An id wins over a name that reads the same.
func (p *places) find(given string) (end, error) {
	given = strings.TrimSpace(given)
	if given == "" {
		return end{}, nil
	}
	i, ok := p.byID[given]
	if !ok {
		matches := p.named(given)
		if len(matches) == 0 {
			return end{}, p.unknown(given)
		}
		if len(matches) > 1 {
			return end{}, fmt.Errorf("%d stops are named %q; give the id of one:%s", len(matches), given, p.describe(matches, 30))
		}
		i = matches[0]
	}
	if !p.list[i].served {
		return end{}, fmt.Errorf("no vehicle calls at %q, which is an entrance or another part of a station; give the station:%s",
			given, p.describe([]int32{p.list[i].station}, 1))
	}
	e := end{i, make([]bool, len(p.list))}
	for j, c := range p.list {
		e.stops[j] = int32(j) == i || c.station == i
	}
	return e, nil
}

// named returns the places of a name, spelt exactly so if there are any.
func (p *places) named(name string) []int32 {
	if exact := p.where(func(c place) bool { return c.name == name }); len(exact) > 0 {
		return exact
	}
	key := fold(name)
	return p.where(func(c place) bool { return key != "" && fold(c.name) == key })
}

// where returns the places that match. A station takes the place of its
// platforms if it matches too, or if all of them do.
func (p *places) where(match func(place) bool) []int32 {
	var found []int32
	whole, partial := map[int32]bool{}, map[int32]bool{}
	for i, c := range p.list {
		switch top := c.station == int32(i); {
		case !c.served:
		case match(c):
			found = append(found, int32(i))
			if top {
				whole[c.station] = true
			}
		case !top:
			partial[c.station] = true
		}
	}
	for k, i := range found {
		if s := p.list[i].station; whole[s] || !partial[s] {
			found[k] = s
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}

// fold drops letter case, accents and punctuation.
func fold(s string) string {
	s = strings.Map(func(r rune) rune {
		switch {
		case r >= 0x300 && r <= 0x36f: // other scripts' marks tell letters apart
			return -1
		case unicode.IsLetter(r) || unicode.IsNumber(r) || unicode.IsMark(r):
			return unicode.ToLower(r)
		}
		return ' '
	}, norm.NFKD.String(s))
	return strings.Join(strings.Fields(s), " ")
}

// unknown lists the stations whose names or ids are most like the given one.
func (p *places) unknown(given string) error {
	key := fold(given)
	wanted := letterPairs(key)
	score := map[int32]float64{}
	for _, c := range p.list {
		for _, s := range []string{fold(c.name), fold(c.id)} {
			pairs, shared := letterPairs(s), 0
			for pair := range pairs {
				if wanted[pair] {
					shared++
				}
			}
			likeness := 2 * float64(shared) / float64(len(pairs)+len(wanted)) // Dice's coefficient
			if key != "" && strings.Contains(s, key) {
				likeness++
			}
			score[c.station] = max(score[c.station], likeness)
		}
	}
	var near []int32
	for i := range score {
		near = append(near, i)
	}
	slices.SortFunc(near, func(a, b int32) int { return cmp.Or(cmp.Compare(score[b], score[a]), cmp.Compare(a, b)) })
	return fmt.Errorf("no stop has the id or name %q; the closest are:%s", given, p.describe(near[:min(len(near), 8)], 8))
}

func letterPairs(s string) map[[2]rune]bool {
	pairs, previous := map[[2]rune]bool{}, ' '
	for _, r := range s + " " {
		pairs[[2]rune{previous, r}], previous = true, r
	}
	return pairs
}

// describe puts each place on a line. Only its position may tell it from a namesake.
func (p *places) describe(list []int32, limit int) string {
	var b strings.Builder
	for _, i := range list[:min(len(list), limit)] {
		c := p.list[i]
		fmt.Fprintf(&b, "\n  %q  %q", c.id, c.name)
		if c.lat != "" {
			fmt.Fprintf(&b, " at %s, %s", c.lat, c.lon)
		}
	}
	if len(list) > limit {
		fmt.Fprintf(&b, "\n  and %d more", len(list)-limit)
	}
	return b.String()
}
