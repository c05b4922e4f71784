package direct

import "gonum.org/v1/gonum/optimize"

// A search is one start of a gonum method.
type search struct {
	method    optimize.Method
	start     []float64
	objective func(x []float64) float64
	gradient  func(grad, x []float64)  // nil if the method needs none
	iterated  func(iteration int) bool // told of each iteration; true ends the search
}

// convergeFunc makes an optimize.Converger of a function.
type convergeFunc func() optimize.Status

func (convergeFunc) Init(int)                                       {}
func (f convergeFunc) Converged(*optimize.Location) optimize.Status { return f() }

// minimize runs a search. gonum evaluates on goroutines of its own, so every
// callback is handed back to this one, where models may be called and an abort
// may unwind.
func (p *problem) minimize(s search) {
	iterations := 0
	calls, returns := make(chan func()), make(chan struct{})
	quit, done := make(chan struct{}), make(chan struct{})
	here := func(f func()) {
		select {
		case calls <- f:
			select {
			case <-returns:
			case <-quit:
			}
		case <-quit:
		}
	}
	program := optimize.Problem{
		Func: func(x []float64) float64 {
			y := inf
			here(func() { y = s.objective(x) })
			return y
		},
		Status: func() (optimize.Status, error) {
			select {
			case <-quit:
				return optimize.Failure, nil
			default:
				return optimize.NotTerminated, nil
			}
		},
	}
	if s.gradient != nil {
		program.Grad = func(grad, x []float64) { here(func() { s.gradient(grad, x) }) }
	}
	settings := &optimize.Settings{
		FuncEvaluations: 100 + 20*min(p.MaxIterations, 1e7),
		Converger: convergeFunc(func() (status optimize.Status) {
			here(func() {
				if iterations++; s.iterated(iterations) || iterations >= p.MaxIterations {
					status = optimize.Success
				}
			})
			return status
		}),
	}
	go func() {
		defer close(done)
		// A line search that fails has usually reached rounding. The caller
		// keeps the best point and judges it by its gap, not by gonum's word.
		_, _ = optimize.Minimize(program, s.start, settings, s.method)
	}()
	defer func() {
		close(quit)
		<-done
	}()
	for {
		select {
		case f := <-calls:
			p.poll()
			f()
			returns <- struct{}{}
		case <-done:
			return
		}
	}
}

// status judges a start by its gap.
func (p *problem) status(gap float64, iterations int) Status {
	switch {
	case gap <= p.Tolerance:
		return Converged
	case iterations >= p.MaxIterations:
		return IterationLimit
	}
	return Stalled
}

var optimumDefaults = Settings{Tolerance: 1e-10, MaxIterations: 500, Starts: 8}
