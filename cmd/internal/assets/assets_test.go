package assets

import (
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
)

const script = "draw()"

var sample = Library{"sample", "1.0.0", []File{{"sample.js", integrity([]byte(script))}}}

// serve returns a store whose CDN is a loopback server, and a count of its requests.
func serve(t *testing.T, status int, body string) (Store, *atomic.Int32) {
	requests := new(atomic.Int32)
	server := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		if r.URL.Path != "/sample@1.0.0/dist/sample.js" {
			t.Errorf("asked for %s", r.URL.Path)
		}
		w.WriteHeader(status)
		io.WriteString(w, body)
	}))
	t.Cleanup(server.Close)
	return Store{Cache: t.TempDir(), CDN: server.URL, client: server.Client()}, requests
}

func mustGet(t *testing.T, s Store) {
	t.Helper()
	if c, err := s.Get(t.Context(), sample); err != nil || string(c["sample.js"]) != script {
		t.Fatalf("got %q, %v", c, err)
	}
}

func put(t *testing.T, dir, text string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, "sample.js"), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestFetchesOnceAndMendsTheCache(t *testing.T) {
	s, requests := serve(t, http.StatusOK, script)
	mustGet(t, s)
	mustGet(t, s)
	mustGet(t, Store{Folder: s.Cache})
	if n := requests.Load(); n != 1 {
		t.Errorf("%d requests, want 1", n)
	}
	put(t, sample.folder(s.Cache), "damaged")
	mustGet(t, s)
	mustGet(t, Store{Cache: s.Cache})
}

func TestFolderComesFirstButIsChecked(t *testing.T) {
	s, requests := serve(t, http.StatusOK, script)
	var heard string
	s.Folder, s.Notify = t.TempDir(), func(m string) { heard += m }
	put(t, s.Folder, script)
	if mustGet(t, s); requests.Load() != 0 || heard != "" {
		t.Errorf("%d requests, and heard %q", requests.Load(), heard)
	}
	put(t, s.Folder, "another version")
	if mustGet(t, s); !strings.Contains(heard, "WARDROP_ASSETS has no usable sample@1.0.0") {
		t.Errorf("heard %q", heard)
	}
}

func TestBadDownloadsAreNotKept(t *testing.T) {
	for status, want := range map[int]string{http.StatusOK: "hash", http.StatusNotFound: "404"} {
		s, _ := serve(t, status, "a login page")
		_, err := s.Get(t.Context(), sample)
		if kept, _ := os.ReadDir(s.Cache); err == nil || !strings.Contains(err.Error(), want) || len(kept) > 0 {
			t.Errorf("status %d: error %v, and kept %v", status, err, kept)
		}
	}
}

func TestFailingNPMDoesNotFallBackOnTheCDN(t *testing.T) {
	s, requests := serve(t, http.StatusOK, script)
	s.NPM = filepath.Join(t.TempDir(), "npm")
	if _, err := s.Get(t.Context(), sample); err == nil || requests.Load() != 0 {
		t.Errorf("error %v after %d requests", err, requests.Load())
	}
}

func TestPinnedHashesMatchNPM(t *testing.T) {
	npm, err := exec.LookPath("npm")
	ci := os.Getenv("CI") == "true"
	for _, l := range []Library{ECharts, Temml} {
		var c Contents
		if err == nil {
			c, err = pack(t.Context(), npm, l)
		}
		if err != nil && !ci {
			t.Skip("this needs npm and its registry:", err)
		}
		if err != nil {
			t.Fatal(err)
		}
		if err := l.check(c); err != nil {
			t.Error(err)
		}
		for name, data := range c {
			for _, end := range []string{"</script", "</style", "<!--"} {
				if strings.Contains(strings.ToLower(string(data)), end) {
					t.Errorf("%s holds %s, so it cannot be inlined", name, end)
				}
			}
		}
	}
}
