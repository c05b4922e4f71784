package gtfs

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"wardrop/solver"
)

// Stop returns a stop with a [solver.Poisson] line for each route, in order.
// A vehicle has capacity free places when it reaches the stop, unless byRoute,
// which may be nil, has another number under the route's ID or else its Name.
// The capacity may be zero if byRoute covers every route. A key of byRoute that
// matches no route is an error.
func Stop(routes []Route, capacity float64, byRoute map[string]float64) (solver.Stop, error) {
	if len(routes) == 0 {
		return nil, errors.New("no route links the two stops in this window; check their order, or see gtfs.SharedPairs")
	}
	ids, names := map[string]bool{}, map[string]int{}
	for _, r := range routes {
		ids[r.ID] = true
		names[r.Name]++
	}
	for _, key := range slices.Sorted(maps.Keys(byRoute)) {
		if !ids[key] && names[key] == 0 {
			return nil, fmt.Errorf("there is a capacity for %q, which is not one of the routes: their ids are %q", key, slices.Sorted(maps.Keys(ids)))
		}
	}
	stop := make(solver.Stop, len(routes))
	for i, r := range routes {
		places, ok := byRoute[r.ID]
		if !ok && !ids[r.Name] { // a key that is one route's ID is not also another's name
			places, ok = byRoute[r.Name]
		}
		if !ok {
			places = capacity
		}
		name := cmp.Or(r.Name, r.ID)
		if names[r.Name] > 1 && name != r.ID {
			name += " (" + r.ID + ")"
		}
		if !(places > 0) || math.IsInf(places, 0) {
			return nil, fmt.Errorf("the capacity of route %q is %v, and must be a finite number above zero", name, places)
		}
		stop[i] = solver.Line{Name: name, Time: r.Time, Model: solver.Poisson{Rate: r.Rate, Capacity: places}}
	}
	return stop, nil
}
