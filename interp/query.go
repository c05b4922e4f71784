package interp

import (
	"time"
	"unicode/utf8"

	"wardrop/interp/internal/check"
)

// Ready says whether text is fit to run as a cell.
type Ready string

// The answers of [Readiness].
const (
	Complete   Ready = "complete"
	Incomplete Ready = "incomplete" // more lines could complete it
	Invalid    Ready = "invalid"
)

// Readiness judges the syntax of a cell that is being typed.
func Readiness(source string) Ready {
	switch parses, couldParse := check.Readiness(source); {
	case parses:
		return Complete
	case couldParse:
		return Incomplete
	}
	return Invalid
}

// A query asks the worker about a cell without running it.
type query struct {
	Source  string
	Cursor  int
	Inspect bool
}

type answer struct {
	Start int
	Names []string
	Text  string
}

// Complete returns the names that could replace source[start:cursor]: those of
// the cell, the session and Go, or a package's or a value's members. Offsets are
// in bytes. Like Inspect, it gives nothing while a cell is running.
func (s *Session) Complete(source string, cursor int) (start int, names []string) {
	cursor = clampCursor(source, cursor)
	if a := s.ask(query{Source: source, Cursor: cursor}); a != nil {
		return a.Start, a.Names
	}
	return cursor, nil
}

// Inspect returns the declaration and the comment of the name at the cursor, or
// else of the call that the cursor is in. It is empty if nothing is known.
func (s *Session) Inspect(source string, cursor int) string {
	if a := s.ask(query{source, clampCursor(source, cursor), true}); a != nil {
		return a.Text
	}
	return ""
}

func clampCursor(source string, cursor int) int {
	cursor = min(max(cursor, 0), len(source))
	for cursor > 0 && cursor < len(source) && !utf8.RuneStart(source[cursor]) {
		cursor--
	}
	return cursor
}

func (s *Session) ask(q query) *answer {
	if !s.running.TryLock() {
		return nil
	}
	defer s.running.Unlock()
	worker, err := s.resumedWorker()
	if err != nil || worker.hasExited() { // the next cell says that it has
		return nil
	}
	overdue := time.After(5 * patience)
	select {
	case worker.requests <- request{Query: &q}:
	case <-overdue:
		return nil
	}
	for {
		select {
		case <-overdue:
			return nil
		case r, alive := <-worker.replies:
			switch {
			case !alive:
				return nil
			case r.Answer == nil:
				s.backlog = append(s.backlog, r.Output)
			case r.Query == q: // and not the late answer to an earlier one
				return r.Answer
			}
		}
	}
}

func (e *evaluator) answer(q query) (a answer) {
	if !q.Inspect {
		a.Start, a.Names = e.scope.Complete(q.Source, q.Cursor)
	} else if obj, owner := e.scope.Inspect(q.Source, q.Cursor); obj != nil {
		a.Text = describe(e.scope, obj, owner)
	}
	return a
}
