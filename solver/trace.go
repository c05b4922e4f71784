package solver

import (
	"context"
	"slices"
)

// A goal is which solution is wanted. The two differ only in their rate.
type goal int

const (
	equilibrium goal = iota
	optimum
)

// rate returns r(α): the frequency w/α for the equilibrium, w′ for the optimum.
func (g goal) rate(p *point) float64 {
	if g == optimum || p.alpha < alphaFloor {
		return p.slope
	}
	return p.flow / p.alpha
}

// A stage is a range of demand (from, to] over which a solution has one form.
// Either α grows from low to high and every open line carries w(α), or the
// stage is a band: α stands still while the last open group fills.
type stage struct {
	open      int // how many groups are in use
	band      bool
	low, high float64 // α
	from, to  float64 // demand
}

// A tracer follows the cut-off λ(α) from α = 0 up, and records the stages that
// meet a range of demand. If λ never falls they follow one another in demand.
// If it does they overlap, and hold every local optimum.
//
// It bisects α, and leaves an interval alone once bounds on the rates show
// that no group opens or closes in it, or that its demands are not wanted. So
// one demand costs O(n log n) for n lines, and all demands O(n²).
type tracer struct {
	*problem
	ctx         context.Context
	goal        goal
	least, most float64 // the demands wanted
	points      []point
	floor, roof []float64 // scratch: bounds on each line's rate
	stages      []stage
}

// A node is the state of the first few groups at one α.
type node struct {
	alpha   float64
	rates   []float64 // by line
	carried []float64 // carried[k] is Σ w(α) over the first k groups
	open    int       // how many groups are no slower than λ(α)
}

// trace returns, in order of α, the stages that meet [least, most].
func (p *problem) trace(ctx context.Context, goal goal, least, most float64) ([]stage, error) {
	n, all := len(p.lines), len(p.groups)
	t := tracer{problem: p, ctx: ctx, goal: goal, least: least, most: most,
		points: make([]point, n), floor: make([]float64, n), roof: make([]float64, n)}
	first := t.nodeAt(0, all)
	t.record(stage{open: first.open, band: true, to: first.carried[first.open]}) // everyone walks, or empty
	t.explore(first, t.nodeAt(alphaCeiling, all), all)
	return t.stages, ctx.Err()
}

// rateAt fills rates with those of the first lines at alpha.
func (t *tracer) rateAt(rates []float64, alpha float64) {
	for i := range rates {
		t.lines[i].move(&t.points[i], alpha)
		rates[i] = t.goal.rate(&t.points[i])
	}
}

func (t *tracer) nodeAt(alpha float64, groups int) node {
	n := node{alpha: alpha, rates: make([]float64, len(t.linesIn(groups))), carried: make([]float64, groups+1)}
	t.rateAt(n.rates, alpha)
	sum := 0.0
	for k, g := range t.groups[:groups] {
		for i := g.start; i < g.end; i++ {
			sum += t.points[i].flow
		}
		n.carried[k+1] = sum
	}
	n.open = t.openAt(n.rates, groups)
	return n
}

// psi accumulates ψ(λ) = Σ (λ − tᵢ)₊ rᵢ as λ steps from group to group.
type psi struct{ value, rate float64 }

// step moves λ to the time of groups[k], and returns ψ − 1: the group is open
// unless that is positive. A tie must not be decided by how its times were
// rounded, so it gets the benefit of a few ulps.
func (s *psi) step(groups []group, k int, rates []float64) float64 {
	last := groups[k-1]
	for _, r := range rates[last.start:last.end] {
		s.rate += r
	}
	s.value += (groups[k].time - last.time) * s.rate
	return s.value - 1 - 8*epsilon*(1+groups[k].time*s.rate)
}

// openAt returns how many of the first groups are open at these rates.
func (p *problem) openAt(rates []float64, groups int) int {
	var s psi
	k := 1
	for k < groups && s.step(p.groups, k, rates) <= 0 {
		k++
	}
	return k
}

// excess returns ψ − 1 at the time of groups[k].
func (p *problem) excess(rates []float64, k int) (excess float64) {
	var s psi
	for j := 1; j <= k; j++ {
		excess = s.step(p.groups, j, rates)
	}
	return excess
}

// explore records the stages between a and b, where at most the given number
// of groups are open.
func (t *tracer) explore(a, b node, groups int) {
	monotone := true
	for i, l := range t.linesIn(groups) {
		t.floor[i], t.roof[i] = min(a.rates[i], b.rates[i]), max(a.rates[i], b.rates[i])
		if t.goal == optimum && widen(&t.floor[i], &t.roof[i], l.rises(), a.alpha, b.alpha) {
			monotone = false
		}
	}
	fewest, most := t.openAt(t.roof, groups), t.openAt(t.floor, groups)
	if a.carried[fewest] > t.most || b.carried[most] < t.least || t.ctx.Err() != nil {
		return
	}
	middle := halfway(a.alpha, b.alpha)
	narrow := b.alpha-a.alpha <= 1e-9*b.alpha || middle == a.alpha
	if fewest == most || monotone && most == fewest+1 || narrow {
		t.cross(a, b, min(a.open, most), min(b.open, most))
		return
	}
	m := t.nodeAt(middle, most)
	t.explore(a, m, most)
	t.explore(m, b, most)
}

// cross records the stages from a to b, as the number of open groups goes
// straight from open to last.
func (t *tracer) cross(a, b node, open, last int) {
	groups := max(open, last)
	for open != last && t.ctx.Err() == nil {
		opening := open < last
		k := open // the group that opens or closes
		if !opening {
			k--
		}
		at := a
		if excess := t.excess(a.rates, k); excess > 0 == opening {
			rates := t.floor[:t.groups[k].start]
			alpha := signChange(func(alpha float64) float64 {
				t.rateAt(rates, alpha)
				return t.excess(rates, k)
			}, a.alpha, b.alpha, excess, t.excess(b.rates, k))
			at = t.nodeAt(alpha, groups)
		}
		t.grow(a, at, open)
		// A band that closes is a local maximum of the cost, and of no use.
		if a, open = at, k; opening {
			open++
			t.record(stage{open: open, band: true, low: a.alpha, high: a.alpha, from: a.carried[k], to: a.carried[open]})
		}
	}
	t.grow(a, b, open)
}

// grow records that α grows from a to b. A new stage starts at each corner of
// an open line's w, so that every stage is smooth.
func (t *tracer) grow(a, b node, open int) {
	var corners []float64
	for _, l := range t.linesIn(open) {
		corners = append(corners, l.cornersIn(a.alpha, b.alpha)...)
	}
	slices.Sort(corners)
	fresh := false
	extend := func(b node) {
		next := stage{open: open, low: a.alpha, high: b.alpha, from: a.carried[open], to: b.carried[open]}
		if n := len(t.stages) - 1; !fresh && n >= 0 && t.stages[n].leadsTo(next) {
			t.stages[n].high, t.stages[n].to = next.high, next.to
		} else {
			t.record(next)
		}
	}
	for _, alpha := range slices.Compact(corners) {
		if t.ctx.Err() != nil {
			return
		}
		if alpha > a.alpha {
			corner := t.nodeAt(alpha, open)
			extend(corner)
			a = corner
		}
		fresh = true
	}
	extend(b)
}

func (s stage) leadsTo(next stage) bool {
	return !s.band && s.open == next.open && s.high == next.low
}

func (t *tracer) record(s stage) {
	if s.from < s.to {
		t.stages = append(t.stages, s)
	}
}
