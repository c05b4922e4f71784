package sim

import "wardrop/solver"

// predict returns each line's flow and frequency according to its model. It
// also has the solver check the stop and the strategies.
func predict(stop solver.Stop, strategies []solver.Strategy) ([]solver.Usage, error) {
	flows, err := stop.LineFlows(strategies)
	if err != nil {
		return nil, err
	}
	return stop.Usage(solver.Assignment{Flows: flows})
}

// addPrediction works out the waits afresh, as those in usage are for the
// strategies with least waiting, which need not be the ones that were run.
func (s *system) addPrediction(r *Result, usage []solver.Usage) {
	var waiting, cost float64
	queued, waited := make([]float64, len(usage)), make([]float64, len(usage))
	for k, given := range s.strategies {
		strategy := &r.Strategies[k]
		wait, time := 0.0, strategy.Time.Mean
		if s.walks(given) == nil {
			rate, timed := 0.0, 1.0
			for _, i := range given.Lines {
				rate += usage[i].Frequency
				timed += usage[i].Frequency * s.stop[i].Time
			}
			wait, time = 1/rate, timed/rate
		}
		strategy.Wait.Predicted, strategy.Time.Predicted = wait, time
		waiting += given.Flow * wait
		cost += given.Flow * time
		for _, i := range given.Lines {
			queued[i] += given.Flow * wait
			waited[i] += given.Flow * wait * wait
		}
	}
	for i, u := range usage {
		line := &r.Lines[i]
		line.Flow.Predicted, line.Frequency.Predicted, line.Wait.Predicted = u.Flow, u.Frequency, 0
		if queued[i] > 0 && !s.isWalk(i) {
			line.Wait.Predicted = waited[i] / queued[i]
		}
	}
	r.Wait.Predicted, r.Cost.Predicted = waiting/s.demand, cost
}
