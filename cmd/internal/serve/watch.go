package serve

import (
	"context"
	"os"
	"path/filepath"
	"time"

	"github.com/fsnotify/fsnotify"
)

const (
	settle = 40 * time.Millisecond // an editor saves in several steps
	poll   = time.Second
)

// A watcher tells when a file is saved. It watches the file's folder, because
// many editors rename a new file over the old. It also polls, for what gives
// no notice: a network drive, a folder that is replaced, a system out of watches.
type watcher struct {
	path    string
	notices *fsnotify.Watcher // nil if the system gives none
	names   map[string]bool   // the path, and its target if it is a link
	seen    os.FileInfo       // nil while the file is missing
}

func newWatcher(path string) *watcher {
	if abs, err := filepath.Abs(path); err == nil {
		path = abs
	}
	w := &watcher{path: path}
	w.notices, _ = fsnotify.NewWatcher()
	w.look()
	return w
}

// look notes the file as it now is, and where it leads.
func (w *watcher) look() {
	w.names = map[string]bool{w.path: true}
	if target, err := filepath.EvalSymlinks(w.path); err == nil {
		w.names[target] = true
	}
	if w.notices != nil {
		for name := range w.names {
			_ = w.notices.Add(filepath.Dir(name)) // polling makes up for a failure
		}
	}
	w.seen, _ = os.Stat(w.path)
}

func (w *watcher) differs() bool {
	now, err := os.Stat(w.path)
	if err != nil || w.seen == nil {
		return (err != nil) != (w.seen == nil)
	}
	return !os.SameFile(now, w.seen) || now.Size() != w.seen.Size() || !now.ModTime().Equal(w.seen.ModTime())
}

// run calls saved after each save, until ctx ends.
func (w *watcher) run(ctx context.Context, saved func()) {
	var events <-chan fsnotify.Event
	var failures <-chan error
	if w.notices != nil {
		defer w.notices.Close()
		events, failures = w.notices.Events, w.notices.Errors
	}
	var settled <-chan time.Time
	for ticks := time.Tick(poll); ; {
		select {
		case <-ctx.Done():
			return
		case e := <-events:
			if w.names[filepath.Clean(e.Name)] && e.Op != fsnotify.Chmod {
				settled = time.After(settle)
			}
		case <-failures: // notices were lost, and the next poll sees what they said
		case <-ticks:
			if settled == nil && w.differs() {
				settled = time.After(settle)
			}
		case <-settled:
			settled = nil
			w.look()
			saved()
		}
	}
}
