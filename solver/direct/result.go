package direct

import (
	"errors"
	"fmt"

	"wardrop/solver"
)

// The kinds of error that this package adds to package solver's, for [errors.Is].
var (
	// ErrNotConverged comes with a Result that is not an answer.
	ErrNotConverged = errors.New("the method did not converge")
	// ErrTooManyLines reports a stop of more than 12 lines, given to [StrategyOptimum].
	ErrTooManyLines = errors.New("too many lines for the strategy-flow program")
	// ErrSettings reports a setting that is negative or not finite.
	ErrSettings = errors.New("invalid settings")
)

// Settings control a run. A field left at zero takes its default.
type Settings struct {
	// Tolerance is the greatest Result.Gap that counts as convergence. The
	// default is 1e-10 for an optimum and 1e-12 for the equilibrium.
	Tolerance float64

	// MaxIterations limits the iterations of each start. The default is 500
	// for an optimum and 2,000 for the equilibrium.
	MaxIterations int

	// Starts limits the starting points of an optimum. The default is 8.
	Starts int
}

// A Status says how a run ended.
type Status int

// The ways in which a run ends.
const (
	Failed         Status = iota // bad input or an interruption: there is no result
	Converged                    // the gap is within the tolerance
	IterationLimit               // the iterations ran out first
	Stalled                      // the method could make no more progress
)

// String returns the status in words.
func (s Status) String() string {
	switch s {
	case Failed:
		return "failed"
	case Converged:
		return "converged"
	case IterationLimit:
		return "reached the iteration limit"
	case Stalled:
		return "stalled"
	}
	return fmt.Sprintf("Status(%d)", int(s))
}

// A Strategy is a set of lines whose users board whichever comes first.
type Strategy struct {
	Lines []int   // indices into the stop, ascending
	Flow  float64 // h
}

// A Step is the state of a run after an iteration.
type Step struct {
	Iteration int
	Cost, Gap float64
}

// A Result is where a run ended, and how. It is an answer only if Status is
// Converged.
type Result struct {
	// Assignment holds the flows. On an optimum, NonConcave is set if some w
	// was seen not to be concave at the flows sampled. The optimum may then be
	// only a local one, and LowerBound limits how much better another can be.
	Assignment solver.Assignment

	// Strategies holds the strategies with more than 1e-12 of demand, largest
	// first. Only StrategyOptimum sets it.
	Strategies []Strategy

	Status      Status
	Iterations  int // over all starts
	Starts      int // starting points used
	Evaluations int // calls of the models

	// Gap is the relative measure of convergence; each method defines its own.
	Gap float64

	// LowerBound is a cost that no flows can beat, whether or not w is
	// concave. Equilibrium does not set it.
	LowerBound float64

	// Assisted is set if StrategyOptimum's own starts fell short, and its
	// result comes from a start at LineOptimum's. The two are then not
	// independent checks.
	Assisted bool

	// History holds the first 1,000 iterations, then ever fewer, 1% apart, and
	// the last. For an optimum it follows the start that gave the result.
	History []Step
}

// A history thins the steps of a long run.
type history struct {
	kept []Step
	last Step
}

func (h *history) add(s Step) {
	h.last = s
	if n := len(h.kept); n <= 1000 || s.Iteration-h.kept[n-1].Iteration >= s.Iteration/100 {
		h.kept = append(h.kept, s)
	}
}

func (h *history) steps() []Step {
	if n := len(h.kept); n > 0 && h.kept[n-1] != h.last {
		return append(h.kept, h.last)
	}
	return h.kept
}
