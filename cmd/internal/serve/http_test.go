package serve

import (
	"io"
	"net/http"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// Every request here goes to the test's own server; only its headers and path vary.
func TestGuards(t *testing.T) {
	l := start(t, counter, Options{})
	before, _ := l.shows("got 100")
	const change = `{"set": {"n": "2"}}`
	token := func(other string) func(*http.Request) {
		return func(r *http.Request) { r.URL.Path = strings.Replace(r.URL.Path, "/"+l.token, other, 1) }
	}
	origin := func(other string) func(*http.Request) {
		return func(r *http.Request) { r.Header.Set("Origin", other) }
	}
	host := func(other string) func(*http.Request) {
		return func(r *http.Request) { r.Host = other; r.Header.Set("Origin", "http://"+other) }
	}
	for name, spoil := range map[string]func(*http.Request){
		"no token":             token(""),
		"short token":          token("/" + l.token[1:]),
		"long token":           token("/" + l.token + "A"),
		"other host":           host("site.invalid:" + l.port),
		"host with our prefix": host("localhost.site.invalid:" + l.port),
		"host without port":    host("127.0.0.1"),
		"other origin":         origin("http://site.invalid"),
		"origin of other port": origin(l.origin() + "0"),
		"null origin":          origin("null"),
	} {
		for path, method := range map[string]string{"": "GET", "live.js": "GET", "events": "HEAD", "download": "GET", "change": "POST"} {
			r := l.request(method, path, change)
			spoil(r)
			if code, body := l.do(r); code != http.StatusForbidden || strings.Contains(body, l.token) {
				t.Errorf("%s, /%s: %d %.80s", name, path, code, body)
			}
		}
	}
	r := l.request("POST", "change", change)
	r.Header.Del("Origin")
	if code, _ := l.do(r); code != http.StatusForbidden {
		t.Errorf("a change with no Origin: %d", code)
	}
	for body, want := range map[string]int{
		change + strings.Repeat(" ", maxRequest): http.StatusRequestEntityTooLarge,
		`{"set": `:                               http.StatusBadRequest,
		`{"set": {"m": "2"}}`:                    http.StatusBadRequest,
		`{"set": {"n": "len(os.Args)"}}`:         http.StatusBadRequest,
	} {
		if code, _ := l.do(l.request("POST", "change", body)); code != want {
			t.Errorf("%.40s: got %d, want %d", body, code, want)
		}
	}
	if code, _ := l.do(l.request("GET", "change", change)); code != http.StatusMethodNotAllowed {
		t.Errorf("a change by GET: %d", code)
	}
	write(t, filepath.Join(filepath.Dir(l.o.File), "private.txt"), "private")
	for _, path := range []string{"nb.go", "private.txt", "../private.txt", "%2e%2e/private.txt", "library/", "library/echarts/../../private.txt", "web/", "http.go"} {
		if code, body := l.do(l.request("GET", path, "")); code == http.StatusOK {
			t.Errorf("/%s is served: %.80s", path, body)
		}
	}
	if after, _ := l.shows(""); after.Change != before.Change {
		t.Error("a refused request, or another file, caused a run")
	}
	r = l.request("POST", "change", change)
	host("localhost:" + l.port)(r)
	if code, body := l.do(r); code != http.StatusOK {
		t.Fatalf("by the name localhost: %d %s", code, body)
	}
	l.shows("got 200")
}

func TestPortInUse(t *testing.T) {
	l := start(t, "1", Options{})
	port, _ := strconv.Atoi(l.port)
	s, err := New(Options{File: l.o.File, Port: port, Stdout: io.Discard, Stderr: io.Discard})
	must(t, err)
	if s.token == l.token || len(s.token) < 26 {
		t.Errorf("the tokens are %s and %s", l.token, s.token)
	}
	if err := s.Run(t.Context()); err == nil || !strings.Contains(err.Error(), "--port") {
		t.Error("got", err)
	}
}
