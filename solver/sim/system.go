package sim

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"wardrop/solver"
)

const (
	mostLines      = 64 // a set of them fits a uint64
	mostStrategies = 1024
)

// ErrTooLarge reports a run past the package's limits. Other errors match one
// of solver's: an unstable queue is [solver.ErrSaturated].
var ErrTooLarge = errors.New("the run is too large")

// A system is a stop's vehicles and passengers, checked and ready to run.
type system struct {
	stop       solver.Stop
	strategies []solver.Strategy
	fleets     []fleet
	queues     []queue
	demand     float64
}

// A queue is the passengers of a strategy that has some, and holds no walk.
type queue struct {
	strategy int
	flow     float64
	fleets   uint64
}

// newSystem checks the services. The solver must have accepted the rest.
func newSystem(stop solver.Stop, strategies []solver.Strategy, services []Service) (*system, error) {
	s := &system{stop: stop, strategies: strategies}
	switch len(services) {
	case len(stop):
		for i, service := range services {
			if err := service.check(); err != nil {
				return nil, fmt.Errorf("%w: %s: %v", solver.ErrArgument, s.name(i), err)
			}
			if s.isWalk(i) && (service.Headways != Poisson || service.Rate != 0 || len(service.Places) > 0) {
				return nil, fmt.Errorf("%w: %s is a walk and has no vehicles, but its Service is %+v; leave it empty", solver.ErrArgument, s.name(i), service)
			}
		}
	case 0:
		services = make([]Service, len(stop))
	case 1:
		if err := services[0].check(); err != nil {
			return nil, fmt.Errorf("%w: the Service of every line: %v", solver.ErrArgument, err)
		}
		services = slices.Repeat(services, len(stop))
	default:
		return nil, fmt.Errorf("%w: there are %d Services for %d lines; give one for each line, or one for all", solver.ErrArgument, len(services), len(stop))
	}
	for k, strategy := range strategies {
		s.demand += strategy.Flow
		if strategy.Flow == 0 || s.walks(strategy) != nil {
			continue
		}
		q := queue{strategy: k, flow: strategy.Flow}
		for _, i := range strategy.Lines {
			j := slices.IndexFunc(s.fleets, func(f fleet) bool { return f.line == i })
			if j < 0 {
				f, err := services[i].fleet(stop[i].Model)
				if err != nil {
					return nil, fmt.Errorf("%w: %s: %v", solver.ErrArgument, s.name(i), err)
				}
				f.line, j = i, len(s.fleets)
				s.fleets = append(s.fleets, f)
			}
			q.fleets |= 1 << j
			s.fleets[j].queues = append(s.fleets[j].queues, len(s.queues))
		}
		s.queues = append(s.queues, q)
	}
	return s, nil
}

// checkSize comes before the solver's checks, which are slow for a huge input.
func checkSize(stop solver.Stop, strategies []solver.Strategy) error {
	if len(strategies) > mostStrategies {
		return fmt.Errorf("%w: it has %d strategies, and the limit is %d", ErrTooLarge, len(strategies), mostStrategies)
	}
	s, awaited := system{stop: stop}, map[int]bool{}
	for _, strategy := range strategies {
		if strategy.Flow != 0 && s.walks(strategy) == nil {
			for _, i := range strategy.Lines {
				awaited[i] = true
			}
		}
	}
	if len(awaited) > mostLines {
		return fmt.Errorf("%w: its passengers wait for %d lines, and the limit is %d", ErrTooLarge, len(awaited), mostLines)
	}
	return nil
}

func (s *system) isWalk(i int) bool {
	if i < 0 || i >= len(s.stop) {
		return false
	}
	switch s.stop[i].Model.(type) {
	case solver.Walk, *solver.Walk:
		return true
	}
	return false
}

// walks returns the walks in a strategy. Its passengers share them equally.
func (s *system) walks(strategy solver.Strategy) (walks []int) {
	for _, i := range strategy.Lines {
		if s.isWalk(i) {
			walks = append(walks, i)
		}
	}
	return walks
}

func (s *system) name(i int) string { return lineName(s.stop[i].Name, i) }

func lineName(name string, i int) string {
	if strings.TrimSpace(name) == "" {
		return fmt.Sprintf("line %d", i+1)
	}
	return fmt.Sprintf("line %q", name)
}
