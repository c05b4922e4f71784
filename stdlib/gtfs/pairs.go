package gtfs

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
)

// A Pair is two stops, and the routes that run from the first to the second.
type Pair struct {
	From, To         string // ids, to be used in a Query
	FromName, ToName string
	Routes           []string // their names, in order of ID
	Departures       int      // of all the routes, within the window
}

// SharedPairs returns the n pairs of stops that most routes link in q's window;
// among equals, those with more departures come first. Platforms count as their
// station. q.From and q.To may be empty; each that is given fixes that end.
func SharedPairs(path string, q Query, n int) ([]Pair, error) {
	return SharedPairsContext(context.Background(), path, q, n, nil)
}

// SharedPairsContext is SharedPairs with a context and progress, as in
// [CorridorContext].
func SharedPairsContext(ctx context.Context, path string, q Query, n int, progress func(done, total int)) ([]Pair, error) {
	if n < 1 || n > maxPairs {
		return nil, fmt.Errorf("the number of pairs is %d, and must be from 1 to %d", n, maxPairs)
	}
	var pairs []Pair
	err := withTimetable(ctx, path, q, progress, func(t *timetable) (err error) {
		w := &network{timetable: t}
		w.reset()
		if err := t.scan(w, batchCalls); err != nil {
			return err
		}
		if len(w.patterns) == 0 && !t.runs {
			return t.calendar.noService(t.date)
		}
		pairs, err = w.best(n)
		return err
	})
	return pairs, err
}

const maxPairs = 1_000_000

// A pattern is the trips of a route that make the same calls. There are far
// fewer patterns than trips.
type pattern struct {
	route string
	halts []halt
}

type halt struct {
	station       int32
	board, alight bool
	departures    int // within the window
}

// A network gathers the patterns that run in a window.
type network struct {
	*timetable
	patterns map[string]*pattern
	halts    []halt // a buffer, as is key
	key      []byte
}

func (w *network) reset() { w.patterns = map[string]*pattern{} }

func (w *network) visit(tr *trip, calls []call, times []timing) error {
	w.halts, w.key = w.halts[:0], append(append(w.key[:0], tr.route...), 0)
	inWindow := false
	for i, c := range calls {
		if c.stop < 0 {
			continue
		}
		h := halt{station: w.places.list[c.stop].station, board: c.board && w.from.has(c.stop), alight: c.alight && w.to.has(c.stop)}
		code := uint32(h.station) << 2
		if h.alight {
			code |= 1
		}
		if h.board {
			code |= 2
		}
		if h.board && i < len(calls)-1 {
			if math.IsNaN(times[i].departure) || len(tr.periods) > 0 && math.IsNaN(times[0].departure) {
				return untimed(tr)
			}
			for range w.departures(tr, times[0].departure, times[i].departure) {
				if h.departures++; h.departures > maxDepartures {
					return errDepartures
				}
				inWindow = true
			}
		}
		w.halts, w.key = append(w.halts, h), binary.LittleEndian.AppendUint32(w.key, code)
	}
	if !inWindow {
		return nil
	}
	if p := w.patterns[string(w.key)]; p != nil {
		for i, h := range w.halts {
			p.halts[i].departures += h.departures
		}
	} else {
		w.patterns[string(w.key)] = &pattern{tr.route, slices.Clone(w.halts)}
	}
	return nil
}

// A boarding is a halt at which passengers can join a pattern.
type boarding struct {
	*pattern
	at int
}

// best takes one origin at a time, as all pairs at once would not fit in memory.
func (w *network) best(n int) ([]Pair, error) {
	origins := map[int32][]boarding{}
	for _, p := range w.patterns {
		for i, h := range p.halts {
			if h.departures > 0 {
				origins[h.station] = append(origins[h.station], boarding{p, i})
			}
		}
	}
	var pairs []Pair
	trim := func() {
		slices.SortFunc(pairs, func(a, b Pair) int {
			return cmp.Or(len(b.Routes)-len(a.Routes), b.Departures-a.Departures,
				strings.Compare(a.From, b.From), strings.Compare(a.To, b.To))
		})
		pairs = pairs[:min(n, len(pairs))]
	}
	for origin, boardings := range origins {
		if err := w.ctx.Err(); err != nil {
			return nil, err
		}
		if pairs = append(pairs, w.pairsFrom(origin, boardings)...); len(pairs) > 2*n {
			trim()
		}
	}
	trim()
	return pairs, nil
}

// pairsFrom pairs calls as corridor.visit does, so that the two agree.
func (w *network) pairsFrom(origin int32, boardings []boarding) []Pair {
	slices.SortFunc(boardings, func(a, b boarding) int { return strings.Compare(a.route, b.route) })
	type tally struct {
		pair int // its place in pairs
		last int // the latest boarding counted
	}
	var pairs []Pair
	tallies := map[int32]tally{}
	from := w.shown(w.from, origin)
	for k, b := range boardings {
		for _, h := range b.halts[b.at+1:] {
			if h.station == origin && h.board {
				break
			}
			t, known := tallies[h.station]
			if !h.alight || h.station == origin || known && t.last == k {
				continue
			}
			if !known {
				to := w.shown(w.to, h.station)
				t.pair, pairs = len(pairs), append(pairs, Pair{From: from.id, FromName: from.name, To: to.id, ToName: to.name})
			}
			p := &pairs[t.pair]
			if !known || boardings[t.last].route != b.route {
				p.Routes = append(p.Routes, w.routeName(b.route))
			}
			p.Departures += b.halts[b.at].departures
			tallies[h.station] = tally{t.pair, k}
		}
	}
	return pairs
}

// shown returns the place that the query gave for an end, or else the station.
func (w *network) shown(e end, station int32) place {
	if e.stops != nil {
		return w.places.list[e.place]
	}
	return w.places.list[station]
}
