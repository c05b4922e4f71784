package solver

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// LineFlows returns v(h): the flows on the stop's lines when passengers follow
// the given strategies, and board line i of a set with probability fᵢ/Σ fⱼ.
func (s Stop) LineFlows(strategies []Strategy) ([]float64, error) {
	flows, _, err := s.induce(strategies)
	return flows, err
}

// StrategyCost returns the social cost Σ hₛTₛ(v(h)) of strategy flows. It
// exceeds the cost that [Stop.Evaluate] gives for their line flows, unless some
// line is in every strategy that waits.
func (s Stop) StrategyCost(strategies []Strategy) (float64, error) {
	flows, cost, err := s.induce(strategies)
	for i, v := range flows {
		cost += s[i].Time * v
	}
	return cost, err
}

// An inducer solves aᵢ = Σ hₛτₛ over the strategies that hold line i, where
// aᵢ = vᵢ/fᵢ, by Newton's method in y = ln a. The right side rises with every
// aⱼ, but more slowly, so there is one solution if the lines have room.
type inducer struct {
	*problem
	used       []line     // the lines that somebody waits for
	strategies []Strategy // with indexes into used
}

// A trial is the state of an inducer at one y.
type trial struct {
	y, excess []float64 // excess is ln(Σ hₛτₛ) − y
	points    []point
	taus      []float64
	worst     float64 // the largest excess, in size
}

// induce returns the line flows and the total wait.
func (s Stop) induce(strategies []Strategy) (flows []float64, waiting float64, err error) {
	p, err := newProblem(context.Background(), s)
	if err != nil {
		return nil, 0, err
	}
	flows = make([]float64, len(s))
	in, place := &inducer{problem: p}, map[int]int{}
	for _, given := range strategies {
		if err := p.checkSet(given.Lines); err != nil {
			return nil, 0, err
		}
		if h := given.Flow; h != 0 && !(h >= leastDemand && h <= largest) {
			return nil, 0, errorf(ErrArgument, "strategy %v has flow %g; it must be zero or between %g and %g", given.Lines, h, leastDemand, largest)
		}
		walks := p.walksIn(given.Lines)
		for _, i := range walks {
			flows[i] += given.Flow / float64(len(walks))
		}
		if walks != nil || given.Flow == 0 {
			continue
		}
		local := Strategy{Flow: given.Flow}
		for _, i := range given.Lines {
			if _, ok := place[i]; !ok {
				place[i], in.used = len(in.used), append(in.used, p.all[i])
			}
			local.Lines = append(local.Lines, place[i])
		}
		in.strategies = append(in.strategies, local)
	}
	if in.used == nil {
		return flows, 0, nil
	}
	t, err := in.solve()
	if err != nil {
		return nil, 0, err
	}
	for k, strategy := range in.strategies {
		waiting += strategy.Flow * t.taus[k]
		for _, i := range strategy.Lines {
			flows[in.used[i].index] += strategy.Flow * t.taus[k] * equilibrium.rate(&t.points[i])
		}
	}
	return flows, waiting, nil
}

func (in *inducer) try(y []float64) trial {
	t := trial{y: y, excess: make([]float64, len(y)), points: make([]point, len(y)), taus: make([]float64, len(in.strategies))}
	for i, l := range in.used {
		t.points[i] = l.at(math.Exp(y[i]))
	}
	for k, s := range in.strategies {
		rate := 0.0
		for _, i := range s.Lines {
			rate += equilibrium.rate(&t.points[i])
		}
		t.taus[k] = 1 / rate
		for _, i := range s.Lines {
			t.excess[i] += s.Flow / rate
		}
	}
	for i, sum := range t.excess {
		if t.excess[i] = math.Log(sum / t.points[i].alpha); t.points[i].alpha == 0 {
			t.excess[i] = math.Log(sum) // the first trial, with empty lines
		}
		t.worst = max(t.worst, math.Abs(t.excess[i]))
	}
	return t
}

func (in *inducer) solve() (trial, error) {
	t := in.try(in.try(slices.Repeat([]float64{-inf}, len(in.used))).excess)
	for step := 0; step < 2000; step++ {
		if err := in.checkCapacity(t); err != nil {
			return t, err
		}
		if t.worst <= 4*epsilon {
			return t, nil
		}
		next := in.advance(t)
		if t.worst < 1e-12 && !(next.worst < t.worst/2) {
			return t, nil
		}
		t = next
	}
	if t.worst < 1e-7 { // a noisy model
		return t, nil
	}
	return t, errorf(ErrSaturated, "the strategies bring the lines too close to saturation for their flows to be found")
}

// advance takes what it can of Newton's step, and then a plain step of the
// iteration, which converges from anywhere but slowly.
//
// Where a w is flat, Newton's step is enormous and the excess does not change.
// So the step is cut down both as a whole and line by line, and one that merely
// does no harm is taken if none helps.
func (in *inducer) advance(t trial) trial {
	moved := func(from trial, direction []float64, scale, most float64) trial {
		y := slices.Clone(from.y)
		for i, d := range direction {
			y[i] = min(y[i]+min(max(scale*d, -most), most), math.Log(alphaCeiling))
		}
		return in.try(y)
	}
	best, stuck := t, true
	if direction := in.newtonStep(t); direction != nil {
		longest := max(slices.Max(direction), -slices.Min(direction))
		for most, halvings := min(longest, 2), 0; halvings < 30 && best.worst > 0.99*t.worst; most, halvings = most/2, halvings+1 {
			for _, scale := range []float64{1, most / longest} {
				next := moved(t, direction, scale, most)
				if next.worst < best.worst*(1-1e-6) || stuck && next.worst <= t.worst*(1+1e-9) {
					best, stuck = next, false
				}
			}
		}
	}
	return moved(best, best.excess, 1, inf)
}

func (in *inducer) newtonStep(t trial) []float64 {
	n := len(in.used)
	jacobian := mat.NewDense(n, n, nil)
	pulls := make([]float64, n) // −dfⱼ/dyⱼ, kept short of fⱼ so that a flat w leaves the matrix regular
	for j := range pulls {
		f := equilibrium.rate(&t.points[j])
		pulls[j] = f - max(t.points[j].slope, 1e-13*f)
		jacobian.Set(j, j, 1)
	}
	for k, s := range in.strategies {
		for _, i := range s.Lines {
			share, row := s.Flow*t.taus[k]/math.Exp(t.y[i]+t.excess[i]), jacobian.RawRowView(i)
			for _, j := range s.Lines {
				row[j] -= share * t.taus[k] * pulls[j]
			}
		}
	}
	var step mat.VecDense
	_ = step.SolveVec(jacobian, mat.NewVecDense(n, t.excess)) // a poor step is found out when it is tried
	if step.Len() != n || slices.ContainsFunc(step.RawVector().Data, func(d float64) bool { return math.IsNaN(d) || math.IsInf(d, 0) }) {
		return nil
	}
	return step.RawVector().Data
}

// checkCapacity looks for lines that cannot carry the passengers who accept no
// other. If there are any, their waits grow without end, and so come first.
func (in *inducer) checkCapacity(t trial) error {
	order, rank := make([]int, len(in.used)), make([]int, len(in.used))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(t.y[j], t.y[i]) })
	for r, i := range order {
		rank[i] = r
	}
	captive := make([]float64, len(order)) // by the rank of the strategy's last line
	for _, s := range in.strategies {
		captive[rank[slices.MaxFunc(s.Lines, func(i, j int) int { return rank[i] - rank[j] })]] += s.Flow
	}
	var demand, room float64
	var names []string
	for r, i := range order {
		demand, room = demand+captive[r], room+in.used[i].saturation()
		if r < 5 {
			names = append(names, in.name(in.used[i].index))
		} else if r == 5 {
			names = append(names, "others")
		}
		if demand > room*(1-1e-12) {
			return errorf(ErrSaturated, "the strategies put %.12g on %s, which can carry less than %.12g", demand, strings.Join(names, " and "), room)
		}
	}
	return nil
}
