// Package cell connects compiled packages to the cell that is running: its
// output, its context and its progress bar.
//
// Everything here is safe to call from any goroutine.
package cell

import (
	"context"
	"fmt"
	"strings"
	"sync/atomic"
)

// A Bundle holds one output in several forms, keyed by MIME type. It always
// has a Plain form.
type Bundle = map[string]string

// The MIME types that front ends know.
const (
	Plain    = "text/plain"
	Markdown = "text/markdown"
	HTML     = "text/html"
	Chart    = "application/vnd.wardrop.chart+json"
)

// A Host is the session that runs cells.
type Host interface {
	// Context is cancelled when the running cell is interrupted.
	Context() context.Context
	// Display shows a bundle after whatever has been printed so far.
	Display(Bundle)
	// Progress reports that done of total steps of a task are finished.
	Progress(task string, done, total int)
}

var attached atomic.Pointer[Host]

// Attach makes h the host of this process.
func Attach(h Host) { attached.Store(&h) }

// Current returns the attached host. With none, as under go run, it returns
// one that prints the text form of displays.
func Current() Host {
	if h := attached.Load(); h != nil {
		return *h
	}
	return terminal{}
}

type terminal struct{}

func (terminal) Context() context.Context  { return context.Background() }
func (terminal) Display(b Bundle)          { fmt.Println(strings.TrimSuffix(b[Plain], "\n")) }
func (terminal) Progress(string, int, int) {}
