package gtfs

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

const (
	maxCalls = 10_000 // of one trip
	blank    = -1     // in place of a time
)

// A call is a row of stop_times.txt.
type call struct {
	sequence           uint32
	stop               int32 // -1 if it is not in stops.txt, or is served on demand
	arrival, departure int32 // seconds
	board, alight      bool
}

// A visitor is given each trip that may serve a query, with its calls in order.
// It must not keep the calls.
type visitor interface {
	visit(tr *trip, calls []call, times []timing) error
	reset() // forget the visits so far
}

// batchCalls bounds the calls held at once when trips are scattered.
const batchCalls = 1_200_000

// scan streams stop_times.txt. Nearly every feed keeps the rows of a trip
// together, and then one pass is enough. If not, that pass only finds the trips
// that matter, and further ones gather them, batch calls at a time.
func (t *timetable) scan(v visitor, batch int) error {
	var (
		current   *trip
		calls     []call
		times     []timing
		scattered bool
		failure   error // it stands only if the trip turns out to have been whole
		seen      []*trip
	)
	visit := func(tr *trip, calls []call) (err error) {
		if tr.fault != nil {
			return tr.fault
		}
		if calls, err = inOrder(tr, calls); err != nil {
			return err
		}
		times = timings(times[:0], calls)
		if err := t.ctx.Err(); err != nil {
			return err
		}
		return v.visit(tr, calls, times)
	}
	flush := func() {
		if current != nil && current.matters() && !scattered && failure == nil {
			failure = visit(current, calls)
		}
		calls = calls[:0]
	}
	err := t.eachCall(func(tr *trip, c call) error {
		if tr != current {
			flush()
			current, scattered = tr, scattered || tr.rows > 0
		}
		if tr.rows++; tr.rows == 1 {
			seen = append(seen, tr)
		} else if tr.rows > maxCalls {
			return fmt.Errorf("trip %q has more than %d calls, which is the limit", tr.id, maxCalls)
		}
		if c.stop >= 0 {
			tr.hasFrom = tr.hasFrom || t.from.has(c.stop)
			tr.hasTo = tr.hasTo || t.to.has(c.stop)
		}
		calls = append(calls, c)
		return nil
	})
	if err != nil {
		return err
	}
	if len(seen) == 0 {
		return errors.New("stop_times.txt has no row for any trip that runs near the date")
	}
	if flush(); !scattered {
		return failure
	}

	v.reset()
	seen = slices.DeleteFunc(seen, func(tr *trip) bool { return !tr.matters() })
	for len(seen) > 0 {
		n, gathered := 0, map[*trip][]call{}
		for size := 0; n < len(seen) && size < batch; n++ {
			gathered[seen[n]] = make([]call, 0, seen[n].rows)
			size += int(seen[n].rows)
		}
		err := t.eachCall(func(tr *trip, c call) error {
			if calls, ok := gathered[tr]; ok {
				gathered[tr] = append(calls, c)
			}
			return nil
		})
		if err != nil {
			return err
		}
		for _, tr := range seen[:n] {
			if err := visit(tr, gathered[tr]); err != nil {
				return err
			}
		}
		seen = seen[n:]
	}
	return nil
}

func (tr *trip) matters() bool { return tr.hasFrom && tr.hasTo }

// eachCall reads the rows of the trips that run near the date.
func (t *timetable) eachCall(each func(*trip, call) error) error {
	const name = "stop_times.txt"
	columns := []string{"trip_id", "stop_id", "stop_sequence", "arrival_time?", "departure_time?",
		"pickup_type?", "drop_off_type?", "start_pickup_drop_off_window?"}
	var id string
	var tr *trip
	return t.rows(name, columns, func(line int, v []string) error {
		if v[0] == "" {
			return errors.New("trip_id is empty")
		}
		if v[0] != id {
			id, tr = v[0], t.trips[v[0]]
		}
		if tr == nil {
			return nil
		}
		c, err := parseCall(v)
		if err != nil && tr.fault == nil {
			tr.fault = atLine(name, line, err)
		}
		var known bool
		if c.stop, known = t.places.byID[v[1]]; !known || v[7] != "" {
			c.stop = -1
		}
		return each(tr, c)
	})
}

func parseCall(v []string) (c call, err error) {
	n, err := strconv.ParseUint(strings.TrimSuffix(v[2], ".0"), 10, 32)
	if err != nil {
		return c, fmt.Errorf("stop_sequence is %.40q, and must be a whole number, zero or more", v[2])
	}
	c = call{sequence: uint32(n), arrival: blank, departure: blank}
	if s := cmp.Or(v[3], v[4]); s != "" {
		if c.departure, err = feedTime("departure_time", cmp.Or(v[4], s)); err != nil && v[4] != "" {
			return c, err
		}
		if c.arrival, err = feedTime("arrival_time", s); err != nil {
			return c, err
		}
	}
	if c.board, err = allowed("pickup_type", v[5]); err != nil {
		return c, err
	}
	c.alight, err = allowed("drop_off_type", v[6])
	return c, err
}

func allowed(column, s string) (bool, error) {
	switch strings.TrimSuffix(s, ".0") { // as a data frame with gaps writes it
	case "", "0", "2", "3":
		return true, nil
	case "1":
		return false, nil
	}
	return false, fmt.Errorf("%s is %.40q, and must be empty or from 0 to 3", column, s)
}

// inOrder sorts the calls of a trip and drops repeated rows.
func inOrder(tr *trip, calls []call) ([]call, error) {
	slices.SortFunc(calls, func(a, b call) int { return cmp.Compare(a.sequence, b.sequence) })
	calls = slices.Compact(calls)
	for i := 1; i < len(calls); i++ {
		if calls[i].sequence == calls[i-1].sequence {
			return nil, fmt.Errorf("stop_times.txt: trip %q has two different rows with stop_sequence %d", tr.id, calls[i].sequence)
		}
	}
	return calls, nil
}

// A timing is when a call is made, in seconds. It is NaN before a trip's first
// time and after its last.
type timing struct{ arrival, departure float64 }

// timings appends the times of calls, with blanks filled in and midnight undone.
func timings(times []timing, calls []call) []timing {
	latest, timed := 0.0, -1
	unwrap := func(seconds int32) float64 {
		t := float64(seconds)
		for t < latest-day/2 {
			t += day
		}
		latest = t
		return t
	}
	for i, c := range calls {
		if c.arrival == blank {
			times = append(times, timing{math.NaN(), math.NaN()})
			continue
		}
		times = append(times, timing{unwrap(c.arrival), unwrap(c.departure)})
		for j := timed + 1; timed >= 0 && j < i; j++ {
			left := times[timed].departure
			t := left + (times[i].arrival-left)*float64(j-timed)/float64(i-timed)
			times[j] = timing{t, t}
		}
		timed = i
	}
	return times
}

// untimed reports a trip that lacks a time which the query needs, unless it runs
// too long before the date to matter.
func untimed(tr *trip) error {
	if tr.days < oneDay(-1) {
		return nil
	}
	return fmt.Errorf("stop_times.txt: trip %q has no time at its first or last stop, so its blank times cannot be filled in", tr.id)
}
