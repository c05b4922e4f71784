package gtfs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A timetable is all that a query needs of a feed, but for its stop times.
type timetable struct {
	*feed
	window
	places   *places
	calendar *calendar
	from, to end
	names    map[string]string // of routes, by id
	trips    map[string]*trip  // those that run on any day near the date
	runs     bool              // whether any trip runs on the date itself
}

type trip struct {
	id, route string
	days      days
	periods   []period // from frequencies.txt

	// Reading stop_times.txt fills these in.
	fault          error // in one of its rows; it matters only if the trip does
	rows           int32
	hasFrom, hasTo bool
}

// A period is a row of frequencies.txt, in seconds.
type period struct{ start, end, headway int32 }

// withTimetable opens a feed for use, and puts its path before any error.
func withTimetable(ctx context.Context, path string, q Query, progress func(done, total int), use func(*timetable) error) error {
	if path == "" {
		return errors.New("the path of the feed is empty")
	}
	w, err := q.window()
	if err != nil {
		return err
	}
	f, err := openFeed(ctx, path, progress)
	if err == nil {
		defer f.close()
		t := &timetable{feed: f, window: w}
		if err = t.read(q); err == nil {
			err = use(t)
		}
	}
	if err != nil && err != ctx.Err() {
		return fmt.Errorf("%s: %w", path, err)
	}
	return err
}

func (t *timetable) read(q Query) (err error) {
	if t.places, err = t.readPlaces(); err != nil {
		return err
	}
	if t.from, err = t.places.find(q.From); err != nil {
		return err
	}
	if t.to, err = t.places.find(q.To); err != nil {
		return err
	}
	if t.from.stops != nil && t.to.stops != nil && (t.from.has(t.to.place) || t.to.has(t.from.place)) {
		return fmt.Errorf("the journey from %q to %q ends where it starts", q.From, q.To)
	}
	if t.calendar, err = t.readCalendar(t.date); err != nil {
		return err
	}
	if err := t.readRoutes(); err != nil {
		return err
	}
	if err := t.readTrips(); err != nil {
		return err
	}
	if len(t.trips) == 0 {
		return t.calendar.noService(t.date)
	}
	return t.readPeriods()
}

func (t *timetable) readRoutes() error {
	t.names = map[string]string{}
	return t.rows("routes.txt", []string{"route_id", "route_short_name?", "route_long_name?"}, func(_ int, v []string) error {
		if len(t.names) == maxEntries {
			return errTooMany
		}
		t.names[strings.Clone(v[0])] = text(cmp.Or(v[1], v[2]))
		return nil
	})
}

func (t *timetable) routeName(id string) string { return cmp.Or(t.names[id], text(id)) }

func (t *timetable) readTrips() error {
	t.trips = map[string]*trip{}
	listed := false
	err := t.rows("trips.txt", []string{"trip_id", "route_id", "service_id"}, func(_ int, v []string) error {
		if slices.Contains(v, "") {
			return errors.New("a trip needs a trip_id, a route_id and a service_id")
		}
		listed = true
		set := t.calendar.services[v[2]]
		if set == 0 {
			return nil
		}
		t.runs = t.runs || set.has(0)
		if old := t.trips[v[0]]; old != nil {
			if old.route != v[1] {
				return fmt.Errorf("trip %q is listed twice, with different routes", v[0])
			}
			old.days |= set
			return nil
		}
		if len(t.trips) == maxEntries {
			return errTooMany
		}
		id := strings.Clone(v[0])
		t.trips[id] = &trip{id: id, route: strings.Clone(v[1]), days: set}
		return nil
	})
	if err == nil && !listed {
		return errors.New("trips.txt lists no trips")
	}
	return err
}

func (t *timetable) readPeriods() error {
	const name = "frequencies.txt"
	count := 0
	return t.rows(name, []string{"trip_id", "start_time", "end_time", "headway_secs"}, func(line int, v []string) error {
		tr := t.trips[v[0]]
		if tr == nil || tr.fault != nil {
			return nil
		}
		if count++; count > maxEntries {
			return errTooMany
		}
		p, err := parsePeriod(v[1], v[2], v[3])
		if err == nil && len(tr.periods) == maxCalls {
			err = fmt.Errorf("trip %q has more than %d periods, which is the limit", tr.id, maxCalls)
		}
		for _, q := range tr.periods {
			if err == nil && q != p && max(p.start, q.start) < min(p.end, q.end) {
				err = fmt.Errorf("the period from start_time %s to end_time %s overlaps an earlier one of trip %q, so its vehicles would count twice; end one where the other starts", v[1], v[2], tr.id)
			}
		}
		if err != nil {
			tr.fault = atLine(name, line, err)
		} else if !slices.Contains(tr.periods, p) {
			tr.periods = append(tr.periods, p)
		}
		return nil
	})
}

func parsePeriod(start, end, headway string) (p period, err error) {
	if p.start, err = feedTime("start_time", start); err != nil {
		return p, err
	}
	if p.end, err = feedTime("end_time", end); err != nil {
		return p, err
	}
	if p.end < p.start-day/2 {
		p.end += day
	}
	if p.end < p.start {
		return p, fmt.Errorf("end_time %s is before start_time %s", end, start)
	}
	n, err := strconv.ParseInt(strings.TrimSuffix(headway, ".0"), 10, 32)
	if err != nil || n <= 0 {
		return p, fmt.Errorf("headway_secs is %.40q, and must be a whole number above zero", headway)
	}
	p.headway = int32(n)
	return p, nil
}

func feedTime(column, s string) (int32, error) {
	t, ok := parseClock(s)
	if !ok {
		return 0, fmt.Errorf("%s is %.40q, which is not a time such as 07:30:00", column, s)
	}
	return t, nil
}

// departures yields the times within the window at which vehicles of a trip make
// a call, given the call's time and that of the trip's first.
func (w window) departures(tr *trip, first, at float64) iter.Seq[float64] {
	return func(yield func(float64) bool) {
		for offset := firstDay; offset <= lastDay; offset++ {
			if !tr.days.has(offset) {
				continue
			}
			midnight := float64(offset * day)
			if t := midnight + at; len(tr.periods) == 0 && t >= w.start && t < w.end && !yield(t) {
				return
			}
			for _, p := range tr.periods {
				shift, headway := midnight+at-first, float64(p.headway)
				skipped := max(0, math.Ceil((w.start-shift-float64(p.start))/headway))
				for t := float64(p.start) + skipped*headway; t < float64(p.end) && t+shift < w.end; t += headway {
					if !yield(t + shift) {
						return
					}
				}
			}
		}
	}
}
