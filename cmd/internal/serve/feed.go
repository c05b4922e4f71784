package serve

import (
	"encoding/json"
	"fmt"
	"net/http"
	"sync"
)

// The kinds of event, in the order in which a reader gets them: a status must
// not say that a run is over before its page has come.
const (
	pageEvent = iota
	statusEvent
)

var eventNames = [...]string{pageEvent: "page", statusEvent: "status"}

// A feed sends server-sent events. It keeps only the latest of each kind, so a
// new reader starts up to date and a slow one holds nothing up.
type feed struct {
	mu     sync.Mutex
	latest [len(eventNames)]*event
	news   chan struct{} // closed when latest changes
}

type event struct{ value any }

// publish sends value as JSON. It must not be changed afterwards.
func (f *feed) publish(kind int, value any) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.latest[kind] = &event{value}
	if f.news != nil {
		close(f.news)
		f.news = nil
	}
}

func (f *feed) read() ([len(eventNames)]*event, <-chan struct{}) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.news == nil {
		f.news = make(chan struct{})
	}
	return f.latest, f.news
}

func (f *feed) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/event-stream")
	if r.Method == http.MethodHead {
		return
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	var sent [len(eventNames)]*event
	for {
		latest, news := f.read()
		for kind, e := range latest {
			if e == sent[kind] {
				continue
			}
			fmt.Fprintf(w, "event: %s\ndata: ", eventNames[kind])
			if encoder.Encode(e.value) != nil {
				return
			}
			fmt.Fprintln(w)
		}
		if sent = latest; http.NewResponseController(w).Flush() != nil {
			return
		}
		select {
		case <-news:
		case <-r.Context().Done():
			return
		}
	}
}
