package serve

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"wardrop/cmd/internal/assets"
	"wardrop/cmd/internal/notebook"
	"wardrop/cmd/internal/page"
	"wardrop/cmd/internal/params"
	"wardrop/interp"
)

// status is what the page is told apart from results.
type status struct {
	Change   int       `json:"change"` // counts the saves and the changes of value
	Running  bool      `json:"running"`
	Failed   bool      `json:"failed"`
	Problem  string    `json:"problem"` // why the notebook could not be run at all
	Controls []control `json:"controls"`
	Cell     string    `json:"cell"` // where the running cell begins
	Task     string    `json:"task"`
	Done     int       `json:"done"`
	Total    int       `json:"total"`
}

// A result is a run that has ended.
type result struct {
	page *page.Page
	err  error
}

// rendering is a result as web/live.js takes it.
type rendering struct {
	Change int               `json:"change"` // 0 if the cells have not run
	HTML   string            `json:"html"`
	Local  map[string]string `json:"local"` // our address for each library file that HTML links
}

func (s *Server) rerun() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.changed()
}

// changed cancels the run in progress and asks for another. s.mu must be held.
func (s *Server) changed() {
	s.cancel()
	s.status = status{Change: s.status.Change + 1, Running: true, Controls: s.inputs.controls()}
	s.feed.publish(statusEvent, s.status)
	select {
	case s.pending <- struct{}{}:
	default:
	}
}

// update publishes a change to the status, unless the run of ctx was cancelled.
func (s *Server) update(ctx context.Context, change func(*status)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if ctx.Err() == nil {
		change(&s.status)
		s.feed.publish(statusEvent, s.status)
	}
}

// loop runs the notebook after each change. Runs never overlap, since they may write files.
func (s *Server) loop(ctx context.Context) {
	sessions := newSpares(filepath.Dir(s.o.File))
	defer sessions.close()
	var good *result
	for {
		select {
		case <-ctx.Done():
			return
		case <-s.pending:
		}
		s.mu.Lock()
		select {
		case <-s.pending: // this run takes in that change too
		default:
		}
		running, cancel := context.WithCancel(ctx)
		s.cancel = cancel
		s.mu.Unlock()

		r, err := s.runOnce(running, sessions, good)
		switch {
		case running.Err() != nil:
		case err != nil:
			s.log.Print(err)
			s.update(running, func(st *status) { st.Running, st.Problem = false, err.Error() })
		case r.err != nil:
			s.log.Print(r.err)
		}
		if r != nil && r.err == nil {
			good = r
		}
		cancel()
	}
}

// runOnce runs the file and publishes the result. It returns nil if it published none.
func (s *Server) runOnce(ctx context.Context, sessions *spares, good *result) (*result, error) {
	r, err := s.prepare(ctx)
	if err != nil {
		return nil, err
	}
	if s.shown == nil { // only this goroutine sets it
		// The prose and the code can be read during a long first run.
		if preview, err := render(r.page); err == nil {
			s.feed.publish(pageEvent, preview)
		}
	}
	if r.err == nil {
		session, err := sessions.take(ctx)
		if err != nil {
			return nil, fmt.Errorf("cannot start the interpreter: %w", err)
		}
		defer session.Close()
		// Nothing of a cancelled run is wanted, so it gets no time to stop by itself.
		defer context.AfterFunc(ctx, session.Close)()
		r.err = s.runCells(ctx, session, r.page)
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if r.err != nil && good != nil {
		r.addStale(good)
	}
	results, err := render(r.page)
	if err != nil {
		return nil, err
	}
	var published *result
	s.update(ctx, func(st *status) {
		s.shown, published = r, r
		results.Change = st.Change
		s.feed.publish(pageEvent, results)
		st.Running, st.Failed = false, r.err != nil
	})
	return published, nil
}

func render(p *page.Page) (rendering, error) {
	local := map[string]string{}
	html, err := p.HTML(func(l assets.Library) assets.Contents {
		for _, f := range l.Files {
			local[l.URL(f)] = libraryPath(l, f)
		}
		return nil
	})
	return rendering{HTML: string(html), Local: local}, err
}

// prepare reads the file, and returns its cells with the chosen values written
// in. If they cannot be written because a cell does not compile, the result
// already has that error: a run without them would answer another question.
func (s *Server) prepare(ctx context.Context) (*result, error) {
	nb, err := notebook.Read(s.o.File)
	if err != nil {
		return nil, err
	}
	found, broken := params.Find(nb.Cells)
	var values map[string]string
	s.update(ctx, func(st *status) {
		if broken == nil {
			s.inputs.adopt(nb.Cells, found)
		}
		values, st.Controls = s.inputs.chosen(), s.inputs.controls()
	})
	r := &result{page: page.New(s.name(), nb.Cells)}
	if broken != nil && len(values) > 0 {
		c := blamed(r.page.Cells, broken)
		if c == nil {
			return nil, broken
		}
		c.Ran, c.Err, r.err = true, broken, broken
	} else {
		cells, settings, err := params.Apply(nb.Cells, found, values, s.cwd)
		if err != nil {
			return nil, err
		}
		r.page = page.New(s.name(), cells)
		r.page.Settings = settings
	}
	r.page.HideCode = s.o.HideCode
	return r, ctx.Err()
}

// blamed returns the cell in which a compile error lies, or nil.
func blamed(cells []*page.Cell, err error) *page.Cell {
	if e, ok := errors.AsType[*interp.Error](err); ok {
		for _, c := range slices.Backward(cells) {
			if at := e.Problems[0]; c.Kind == notebook.Code && c.File == at.File && c.Line <= at.Line {
				return c
			}
		}
	}
	return nil
}

func (s *Server) name() string { return notebook.Name(s.o.File) }

// runCells runs a page's cells, and keeps the status up with them.
func (s *Server) runCells(ctx context.Context, session *interp.Session, p *page.Page) error {
	return p.RunAll(ctx, s.o.Timeout, func(limited context.Context, c *page.Cell) error {
		s.update(ctx, func(st *status) { st.Cell, st.Total = fmt.Sprintf("%s:%d", filepath.Base(c.File), c.Line), 0 })
		return c.Run(limited, session, func(out interp.Output) {
			if out.Kind != interp.Progress {
				return
			}
			if out.Done >= out.Total {
				out.Total = 0 // the task is over, and the cell may go on
			}
			s.update(ctx, func(st *status) { st.Task, st.Done, st.Total = out.Text, out.Done, out.Total })
		})
	})
}
