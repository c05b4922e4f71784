package solver

import (
	"context"
	"math"
)

// A cursor turns stages into assignments. It starts each from the last, so
// nearby demands take a step or two. It is for one goroutine.
type cursor struct {
	*problem
	points []point // by line

	// What the first open groups carry at alpha, and its derivative.
	open                  int
	alpha, carried, slope float64
}

func (p *problem) newCursor() *cursor {
	// The spare capacity keeps two goroutines' points off one cache line.
	return &cursor{problem: p, points: make([]point, len(p.lines), len(p.lines)+4)}
}

// assign solves a demand in stage s, into a and the Flows that it holds.
func (c *cursor) assign(a *Assignment, goal goal, s *stage, demand float64) {
	c.seek(s, demand)
	c.read(a, goal, s, demand)
}

func (c *cursor) moveTo(alpha float64, open int) {
	if alpha == c.alpha && open == c.open {
		return
	}
	var carried, slope float64
	lines := c.linesIn(open)
	for i := range lines {
		p := &c.points[i]
		lines[i].move(p, alpha)
		carried += p.flow
		slope += p.slope
	}
	c.open, c.alpha, c.carried, c.slope = open, alpha, carried, slope
}

// seek moves to the α that serves the demand: outside a band, the least at
// which Σ w(α) reaches it.
func (c *cursor) seek(s *stage, demand float64) {
	if s.band || demand == 0 {
		c.moveTo(s.low, s.open)
		return
	}
	if c.open != s.open || c.alpha < s.low || c.alpha > s.high || c.slope == 0 {
		c.moveTo(s.low, s.open)
	}
	rounding := (1 + math.Sqrt(float64(len(c.lines)))) * epsilon * demand
	search := newton{lo: s.low, hi: s.high}
	for more := true; more; {
		lack := demand - c.carried
		if c.slope > 0 && math.Abs(lack) <= rounding+32*epsilon*c.alpha*c.slope {
			return
		}
		guess := c.alpha + lack/c.slope
		if guess >= s.high && demand >= s.to {
			guess = before(s.high) // bisection would only creep up to it
		}
		var alpha float64
		alpha, more = search.next(c.alpha, lack > 0, guess)
		c.moveTo(alpha, s.open)
	}
}

// read writes the assignment at the cursor into a.
func (c *cursor) read(a *Assignment, goal goal, s *stage, demand float64) {
	clear(a.Flows)
	if s.band {
		a.Lambda = c.readBand(a.Flows, c.groups[s.open-1], demand)
	} else {
		a.Lambda = c.readFull(a.Flows, goal, s, demand)
	}
	cost := c.alpha
	lines := c.linesIn(s.open)
	for i := range lines {
		cost += lines[i].time * a.Flows[lines[i].index]
	}
	a.Demand, a.Cost, a.Alpha, a.NonConcave = demand, cost, c.alpha, goal == optimum && c.nonConcave
}

// readBand gives w(α) to the lines before the last group, shares the rest
// within it, and returns λ.
func (c *cursor) readBand(flows []float64, last group, demand float64) float64 {
	var carried, room float64
	for i := range last.start {
		flows[c.lines[i].index] = c.points[i].flow
		carried += c.points[i].flow
	}
	for i := last.start; i < last.end; i++ {
		room += c.points[i].flow
	}
	rest := min(max(demand-carried, 0), room)
	for i := last.start; i < last.end; i++ {
		if room == inf {
			flows[c.lines[i].index] = rest / float64(last.end-last.start)
		} else {
			flows[c.lines[i].index] = rest * (c.points[i].flow / room)
		}
	}
	return last.time
}

// readFull gives w(α) to every open line, and returns λ.
func (c *cursor) readFull(flows []float64, goal goal, s *stage, demand float64) float64 {
	// What rounding leaves over is shared by slope, so that a flow that rests
	// on a step of its frequency is not pushed over it.
	var lack, rate, timed float64
	if c.slope > 0 && (demand < s.to || s.open == 1) {
		lack = demand - c.carried
	}
	lines := c.linesIn(s.open)
	for i := range lines {
		p := &c.points[i]
		flow := p.flow
		if lack != 0 {
			flow += lack * (p.slope / c.slope)
		}
		flows[lines[i].index] = flow
		r := goal.rate(p)
		rate += r
		timed += lines[i].time * r
	}
	lambda := (1 + timed) / rate
	if s.open < len(c.groups) {
		lambda = min(lambda, c.groups[s.open].time) // at a kink, w′ may belong to the next stage
	}
	return lambda
}

// A pair is both solutions over one range of demand.
type pair struct {
	*problem
	selfish, social path
}

func (p *problem) solveBoth(ctx context.Context, least, most float64) (both pair, err error) {
	both.problem = p
	if both.selfish, err = p.solve(ctx, equilibrium, least, most); err == nil {
		both.social, err = p.solve(ctx, optimum, least, most)
	}
	return both, err
}

// A comparer turns a pair into comparisons. It is for one goroutine.
type comparer struct {
	pair
	first, second *cursor
}

func (p pair) newComparer() comparer { return comparer{p, p.newCursor(), p.newCursor()} }

func (c *comparer) into(out *Comparison, flows []float64, demand float64) {
	n := len(c.stop)
	eq, opt := &out.Equilibrium, &out.Optimum
	eq.Flows, opt.Flows = flows[:n:n], flows[n:2*n:2*n]
	s, t := c.selfish.stageAt(demand), c.social.stageAt(demand)
	c.first.assign(eq, equilibrium, s, demand)
	if !s.band && !t.band && s.open == t.open {
		// One equation settles both, so they agree to the last bit.
		c.first.read(opt, optimum, s, demand)
	} else {
		c.second.assign(opt, optimum, t, demand)
	}
	out.Demand, out.PriceOfAnarchy = demand, 1
	if eq.Cost > opt.Cost {
		out.PriceOfAnarchy = eq.Cost / opt.Cost
	}
}

func (c comparer) at(demand float64) (out Comparison) {
	c.into(&out, make([]float64, 2*len(c.stop)), demand)
	return out
}
