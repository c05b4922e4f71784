package serve

import (
	"context"
	"os"

	"wardrop/interp"
)

// warmUp makes a worker load what most notebooks use, and declares no name.
const warmUp = `import (
	_ "fmt"
	_ "math"
	_ "wardrop/solver"
	_ "wardrop/stdlib/plot"
)`

// spares keeps a Session ready. Each run has a new one, because in a used one
// it could see what an earlier run had left.
type spares struct {
	dir   string
	ready chan spare
	stop  context.CancelFunc
}

type spare struct {
	session *interp.Session
	folder  os.FileInfo // the one that its worker stands in
	err     error
}

func newSpares(dir string) *spares {
	ctx, stop := context.WithCancel(context.Background())
	s := &spares{dir, make(chan spare), stop}
	go func() {
		defer close(s.ready)
		for ctx.Err() == nil {
			folder, _ := os.Stat(dir)
			session, err := interp.Start(interp.Options{Dir: dir})
			if err == nil {
				// Whatever could fail here fails again in the run, which reports it.
				_ = session.Run(ctx, interp.Cell{File: "warm-up", Source: warmUp}, func(interp.Output) {})
			}
			s.ready <- spare{session, folder, err}
		}
	}()
	return s
}

// take returns a Session, which the caller must close.
func (s *spares) take(ctx context.Context) (*interp.Session, error) {
	select {
	case next := <-s.ready:
		folder, err := os.Stat(s.dir)
		if next.err == nil && err == nil && os.SameFile(folder, next.folder) {
			return next.session, nil
		}
		// The folder was replaced, or the start failed, perhaps long ago.
		if next.err == nil {
			next.session.Close()
		}
		return interp.Start(interp.Options{Dir: s.dir})
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (s *spares) close() {
	s.stop()
	for left := range s.ready {
		if left.err == nil {
			left.session.Close()
		}
	}
}
