package gtfs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"
)

// A Route is the service that one route of a feed gives between two stops.
type Route struct {
	ID         string  // its route_id
	Name       string  // its short name, else its long name, else its ID
	Departures int     // within the window
	Rate       float64 // departures per hour of the window
	Time       float64 // mean hours from departure to arrival

	// Headway is the mean of the hours between successive departures. It is NaN
	// if there is only one departure.
	Headway float64

	// Irregularity is the standard deviation of the headways over their mean: 0
	// for even service, and about 1 for vehicles that come at random. It is NaN
	// with fewer than three departures, or if all leave at once.
	Irregularity float64
}

// Corridor returns the routes that take a passenger from q.From to q.To without
// a change, in order of ID. The path is of a feed's zip or folder. Trips of
// earlier service days count if they run past midnight into the window.
//
// A stop that is unknown or ambiguous is an error, as is a date on which nothing
// runs. If nothing links the stops in the window, there are no routes and no error.
func Corridor(path string, q Query) ([]Route, error) {
	return CorridorContext(context.Background(), path, q, nil)
}

// CorridorContext is Corridor that gives up with ctx's error once ctx is done.
// Unless progress is nil, it is told from time to time, on the caller's
// goroutine, how many kibibytes of stop_times.txt have been read.
func CorridorContext(ctx context.Context, path string, q Query, progress func(done, total int)) ([]Route, error) {
	if !filled(q.From) || !filled(q.To) {
		return nil, errors.New("a corridor needs two stops, From and To; gtfs.SharedPairs suggests some")
	}
	var routes []Route
	err := withTimetable(ctx, path, q, progress, func(t *timetable) error {
		c := &corridor{timetable: t}
		c.reset()
		if err := t.scan(c, batchCalls); err != nil {
			return err
		}
		if c.count == 0 && !t.runs {
			return t.calendar.noService(t.date)
		}
		routes = c.routes()
		return nil
	})
	return routes, err
}

type ride struct{ departure, duration float64 }

// A corridor gathers the rides between the two ends of a query.
type corridor struct {
	*timetable
	rides map[string][]ride // by route
	count int
}

func (c *corridor) reset() { c.rides, c.count = map[string][]ride{}, 0 }

// visit pairs each alighting with the last boarding before it. A boarding is
// used once, since it is one departure however often the vehicle then calls.
func (c *corridor) visit(tr *trip, calls []call, times []timing) error {
	boarded := -1
	for i, call := range calls {
		switch {
		case call.stop < 0:
		case call.board && c.from.has(call.stop):
			boarded = i
		case call.alight && c.to.has(call.stop) && boarded >= 0:
			if err := c.add(tr, times[0].departure, times[boarded].departure, times[i].arrival); err != nil {
				return err
			}
			boarded = -1
		}
	}
	return nil
}

func (c *corridor) add(tr *trip, first, departure, arrival float64) error {
	if math.IsNaN(departure) || len(tr.periods) > 0 && math.IsNaN(first) {
		return untimed(tr)
	}
	for t := range c.departures(tr, first, departure) {
		if math.IsNaN(arrival) {
			return untimed(tr)
		}
		if arrival < departure {
			return fmt.Errorf("stop_times.txt: trip %q reaches %q %.0f seconds before it leaves %q",
				tr.id, c.places.list[c.to.place].id, departure-arrival, c.places.list[c.from.place].id)
		}
		if c.count++; c.count > maxDepartures {
			return errDepartures
		}
		c.rides[tr.route] = append(c.rides[tr.route], ride{t, arrival - departure})
	}
	return nil
}

const maxDepartures = 1_000_000

var errDepartures = fmt.Errorf("more than %d vehicles leave one stop in the window, which is the limit", maxDepartures)

func (c *corridor) routes() []Route {
	var routes []Route
	for id, rides := range c.rides {
		// A full order makes the sums the same whatever the order of the file.
		slices.SortFunc(rides, func(a, b ride) int {
			return cmp.Or(cmp.Compare(a.departure, b.departure), cmp.Compare(a.duration, b.duration))
		})
		var riding float64
		var headways []float64
		for i, r := range rides {
			riding += r.duration
			if i > 0 {
				headways = append(headways, r.departure-rides[i-1].departure)
			}
		}
		n := float64(len(rides))
		r := Route{ID: id, Name: c.routeName(id), Departures: len(rides), Rate: n * hour / (c.end - c.start),
			Time: riding / n / hour, Headway: math.NaN(), Irregularity: math.NaN()}
		if len(headways) > 0 {
			r.Headway = stat.Mean(headways, nil) / hour
		}
		if len(headways) > 1 {
			r.Irregularity = stat.PopStdDev(headways, nil) / stat.Mean(headways, nil)
		}
		routes = append(routes, r)
	}
	slices.SortFunc(routes, func(a, b Route) int { return strings.Compare(a.ID, b.ID) })
	return routes
}
