package interp

import (
	"fmt"
	"strings"
)

// A Cell is a piece of source and where it stands in the user's file.
type Cell struct {
	File   string // as messages should name it
	Line   int    // the line of File on which Source begins; 0 means 1
	Source string
}

// A Kind says what an Output holds.
type Kind string

// The kinds of Output.
const (
	Stdout   Kind = "stdout"   // Text that the script printed
	Stderr   Kind = "stderr"   // Text that the script printed to standard error
	Display  Kind = "display"  // Data that the script showed
	Result   Kind = "result"   // Data for the value of the cell's last expression
	Warning  Kind = "warning"  // Text in the form file:line: message, with the line quoted
	Progress Kind = "progress" // Done of Total steps of the task named in Text
)

// An Output is one thing that a cell produced. Outputs arrive in the order in
// which the cell made them.
type Output struct {
	Kind  Kind
	Text  string            `json:",omitempty"`
	Data  map[string]string `json:",omitempty"` // by MIME type; always has text/plain
	Done  int               `json:",omitempty"`
	Total int               `json:",omitempty"`
}

// A Failure says how a cell failed.
type Failure string

// The ways in which a cell fails.
const (
	CompileError Failure = "compile error" // the cell did not run and changed nothing
	Panicked     Failure = "panic"
	Unhandled    Failure = "error" // an error value that the cell did not read
	Interrupted  Failure = "interrupted"
	TimedOut     Failure = "timed out"
	Exited       Failure = "exit"  // os.Exit; the code, which may be 0, is in ExitCode
	Crashed      Failure = "crash" // the worker process ended, and its state is gone
)

// A Place is a line of the user's source with a note: a message, or the name
// of the function that the line is in.
type Place struct {
	File   string
	Line   int
	Note   string
	Source string
}

// An Error is the failure of a cell.
type Error struct {
	Kind     Failure
	Problems []Place // at least one; File is empty where no line is to blame
	Stack    []Place `json:",omitempty"` // the script's callers, innermost first
	ExitCode int     `json:",omitempty"`
	Lost     bool    `json:",omitempty"` // all that the cells defined is gone
}

// Error returns the message for the user: each problem as file:line: message
// with the line quoted, and then the call stack.
func (e *Error) Error() string {
	var lines []string
	for _, p := range e.Problems {
		lines = append(lines, p.String())
	}
	for _, p := range e.Stack {
		if p.File == "" {
			lines = append(lines, "  "+p.Note)
		} else {
			lines = append(lines, fmt.Sprintf("  %s at %s:%d", p.Note, p.File, p.Line))
		}
	}
	return strings.Join(lines, "\n")
}

// String returns file:line: note, with the source quoted on the next line.
func (p Place) String() string {
	if p.File == "" {
		return p.Note
	}
	s := fmt.Sprintf("%s:%d: %s", p.File, p.Line, p.Note)
	if p.Source != "" {
		s += fmt.Sprintf("\n%6d | %s", p.Line, p.Source)
	}
	return s
}
