package serve

import (
	"bufio"
	"context"
	_ "embed"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"wardrop/interp"
)

// patience ends a test that would otherwise wait for ever.
const patience = time.Minute

//go:embed testdata/express.txt
var express string

func TestMain(m *testing.M) {
	interp.ServeWorker()
	os.Exit(m.Run())
}

// live is a running server.
type live struct {
	testing.TB
	*Server
	address string
	stop    func()
}

func write(t testing.TB, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// start serves source, from a new file unless o names one.
func start(t testing.TB, source string, o Options) live {
	t.Helper()
	if o.File == "" {
		o.File = filepath.Join(t.TempDir(), "nb.go")
	}
	write(t, o.File, source)
	printed, stdout := io.Pipe()
	o.Stdout, o.Stderr = stdout, io.Discard
	s, err := New(o)
	must(t, err)
	s.store.CDN = ""
	ctx, cancel := context.WithCancel(context.Background())
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		stdout.CloseWithError(s.Run(ctx))
	}()
	stop := func() { cancel(); <-ended }
	t.Cleanup(stop)
	address, err := bufio.NewReader(printed).ReadString('\n')
	must(t, err)
	return live{t, s, strings.TrimSpace(address), stop}
}

func (l live) origin() string { return "http://127.0.0.1:" + l.port }

func (l live) request(method, path, body string) *http.Request {
	r, err := http.NewRequest(method, l.address+path, strings.NewReader(body))
	must(l, err)
	r.Header.Set("Origin", l.origin())
	return r
}

func (l live) do(r *http.Request) (code int, body string) {
	l.Helper()
	response, err := http.DefaultTransport.RoundTrip(r) // which follows no redirect
	must(l, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	must(l, err)
	return response.StatusCode, string(text)
}

func (l live) post(body string) {
	l.Helper()
	if code, text := l.do(l.request("POST", "change", body)); code != http.StatusOK {
		l.Fatalf("%s: %d %s", body, code, text)
	}
}

// await reads events until the status and the page are as wanted.
func (l live) await(wanted func(st status, html string) bool) (st status, html string) {
	l.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	response, err := http.DefaultClient.Do(l.request("GET", "events", "").WithContext(ctx))
	must(l, err)
	defer response.Body.Close()
	for lines, kind := bufio.NewReader(response.Body), ""; ; {
		line, err := lines.ReadString('\n')
		if err != nil {
			_, body, _ := strings.Cut(html, "<main>")
			body, _, _ = strings.Cut(body, "</main>")
			l.Fatalf("%v; the status is %+v, and the page %.2000s", err, st, body)
		}
		switch field, value, _ := strings.Cut(strings.TrimSpace(line), ": "); {
		case field == "event":
			kind = value
		case field == "data" && kind == "page":
			var page rendering
			must(l, json.Unmarshal([]byte(value), &page))
			html = page.HTML
		case field == "data":
			st = status{}
			must(l, json.Unmarshal([]byte(value), &st))
			if wanted(st, html) {
				return st, html
			}
		}
	}
}

// shows waits for a run to end with text on its page.
func (l live) shows(text string) (status, string) {
	l.Helper()
	return l.await(func(st status, html string) bool { return !st.Running && strings.Contains(html, text) })
}
