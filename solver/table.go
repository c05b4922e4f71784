package solver

import (
	"math"
	"slices"
	"sort"
)

// A table is the response of a sampled model. Its pieces cover the flows from
// zero to saturation. Where the frequency steps down, they leave a gap in α,
// over which w is flat.
type table struct {
	pieces  []piece
	breaks  []int     // the pieces that begin at a kink or a step
	corners []float64 // the α, in order, at which w has a kink
	abrupt  bool      // whether the frequency ends without tending to zero
	rises   []rise    // where w is not concave
}

func (t *table) move(p *point, alpha float64) {
	if alpha < alphaFloor {
		first := t.pieces[0].first
		*p = point{alpha: alpha, flow: first * alpha, slope: first}
		return
	}
	piece := &t.pieces[p.piece]
	if alpha < piece.low || alpha >= piece.high {
		p.piece = sort.Search(len(t.pieces), func(i int) bool { return t.pieces[i].low > alpha }) - 1
		piece = &t.pieces[p.piece]
	}
	if alpha >= piece.high {
		p.alpha, p.flow, p.slope = alpha, piece.hi, 0
		return
	}
	flow, fall := piece.solve(alpha, p.flow+(alpha-p.alpha)*p.slope)
	if alpha == piece.low {
		flow = piece.lo // exactly, since a stage may end here
	}
	p.alpha, p.flow, p.slope = alpha, flow, flow/alpha/(1+alpha*fall)
}

func (t *table) frequency(flow float64) float64 {
	i := sort.Search(len(t.pieces), func(i int) bool { return t.pieces[i].hi >= flow })
	if i == len(t.pieces) {
		return 0
	}
	f, _ := t.pieces[i].at(max(flow, t.pieces[i].lo))
	return f
}

// confirm checks that the model agrees with its table at a flow.
func (t *table) confirm(model Model, flow float64) error {
	const near = 1e-9
	// The first piece may bridge flows at which the model is mere noise.
	if flow <= t.pieces[0].hi && t.pieces[0].err > 0 || flow*(1+near) >= t.pieces[len(t.pieces)-1].hi {
		return nil
	}
	f, err := call(model, flow)
	if err != nil {
		return err
	}
	slack := 100 * mostNoise * t.pieces[0].first
	switch {
	case math.IsNaN(f):
		return errNaN(flow)
	case f > t.frequency(flow*(1-near))+slack || f < t.frequency(flow*(1+near))-slack:
		return errorf(ErrModel, "the frequency at flow %.6g is %.6g, but nearby flows give %.6g; it must never rise, and must depend on the flow alone",
			flow, f, t.frequency(flow))
	}
	return nil
}

// cornersIn returns the α in [a, b) at which the line's w has a kink.
func (l line) cornersIn(a, b float64) []float64 {
	if l.table == nil {
		return nil
	}
	i, _ := slices.BinarySearch(l.table.corners, a)
	j, _ := slices.BinarySearch(l.table.corners, b)
	return l.table.corners[i:max(i, j)]
}

// rises returns where the line's w is not concave. That of a built-in model
// always is.
func (l line) rises() []rise {
	if l.table == nil {
		return nil
	}
	return l.table.rises
}
