package interp

import (
	"context"
	"fmt"
	"go/token"
	"slices"

	"wardrop/interp/internal/check"
	"wardrop/interp/internal/machine"
)

// This file words the failures of cells.

const (
	maxProblems = 10
	maxCallers  = 12
)

func (e *evaluator) place(pos token.Pos, note string) Place {
	at := e.scope.Position(pos)
	return Place{File: at.File, Line: at.Line, Note: note, Source: at.Text}
}

func (e *evaluator) compileError(cell Cell, problems []check.Problem) *Error {
	err := &Error{Kind: CompileError}
	for _, p := range problems {
		place := e.place(p.Pos, p.Message)
		if place.File == "" {
			place.File, place.Line = cell.File, max(cell.Line, 1)
		}
		if !slices.Contains(err.Problems, place) {
			err.Problems = append(err.Problems, place)
		}
	}
	if more := len(err.Problems) - maxProblems; more > 0 {
		err.Problems = append(err.Problems[:maxProblems], Place{Note: fmt.Sprintf("and %d more", more)})
	}
	return err
}

// describeUnread runs inside the cell, since the error may be of a script's type.
func describeUnread(err error, variable string) string {
	if variable == "" {
		return fmt.Sprint(err)
	}
	return fmt.Sprintf("%v (%s was never read)", err, variable)
}

func (e *evaluator) report(ctx context.Context, cell Cell, stop *machine.Stop) *Error {
	kind, note := Panicked, ""
	switch stop.Reason {
	case machine.Panicked:
		note = "panic: " + stop.Text
	case machine.Failed:
		kind, note = Unhandled, stop.Text
	case machine.Overflowed:
		note = fmt.Sprintf("stack overflow: recursion in %s is more than %d calls deep", stop.Site.Function, machine.MaxDepth)
	case machine.Exited:
		kind, note = Exited, fmt.Sprintf("exit status %d", stop.Code)
	case machine.Cancelled:
		kind = stopKind(ctx)
		note = string(kind)
	}
	err := cellError(kind, cell, note)
	err.ExitCode = stop.Code
	var callers []Place
	if stop.Panic != nil {
		callers = e.callers(stop.Panic)
	}
	if stop.Site != nil && e.scope.Position(stop.Site.Pos).File != "" && (kind != Panicked || callers == nil) {
		err.Problems[0] = e.place(stop.Site.Pos, note)
	} else if callers != nil {
		err.Problems[0] = callers[0]
		err.Problems[0].Note = note
	}
	if len(callers) > 1 || kind == Unhandled || len(callers) == 1 && callers[0].Note != "top level" {
		err.Stack = callers
	}
	return err
}

// callers lists the script's calls that a panic passed through. A recursion counts once.
func (e *evaluator) callers(p *machine.Panic) []Place {
	var places []Place
	omitted := p.Omitted
	for _, site := range p.Trace {
		place := e.place(site.Pos, site.Function)
		switch {
		case place.File == "" || site.Function == "":
		case len(places) == maxCallers || len(places) > 0 && places[len(places)-1] == place:
			omitted++
		default:
			places = append(places, place)
		}
	}
	if omitted > 0 && places != nil {
		places = append(places, Place{Note: fmt.Sprintf("(%d more calls are not listed)", omitted)})
	}
	return places
}
