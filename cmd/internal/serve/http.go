package serve

import (
	"crypto/subtle"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"path"
	"strings"

	"wardrop/cmd/internal/assets"
)

// maxRequest limits a request's body, and its headers, in bytes.
const maxRequest = 64 << 10

//go:embed web
var web embed.FS

// Browsers are told not to guess, and a system's own table of types may be wrong.
var contentTypes = map[string]string{
	".html":  "text/html; charset=utf-8",
	".css":   "text/css; charset=utf-8",
	".js":    "text/javascript; charset=utf-8",
	".woff2": "font/woff2",
}

// handler answers a fixed list of paths. No part of a request names a file on disk.
func (s *Server) handler() http.Handler {
	mux, root := http.NewServeMux(), "/"+s.token+"/"
	for at, name := range map[string]string{"{$}": "live.html", "live.css": "live.css", "live.js": "live.js", "controls.js": "controls.js", "patch.js": "patch.js"} {
		mux.HandleFunc("GET "+root+at, func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Type", contentTypes[path.Ext(name)])
			http.ServeFileFS(w, r, web, "web/"+name)
		})
	}
	for _, l := range []assets.Library{assets.ECharts, assets.Temml} {
		for _, f := range l.Files {
			mux.HandleFunc("GET "+root+libraryPath(l, f), func(w http.ResponseWriter, r *http.Request) {
				files := s.library(r.Context(), l)
				if files == nil {
					http.Redirect(w, r, l.URL(f), http.StatusTemporaryRedirect)
					return
				}
				w.Header().Set("Content-Type", contentTypes[path.Ext(f.Name)])
				w.Write(files[f.Name])
			})
		}
	}
	mux.Handle("GET "+root+"events", &s.feed)
	mux.HandleFunc("GET "+root+"download", s.download)
	mux.HandleFunc("POST "+root+"change", s.change)
	return s.guard(mux)
}

func libraryPath(l assets.Library, f assets.File) string {
	return "library/" + l.Package + "/" + f.Name
}

// guard refuses all but the user's own page. The token is in the path, because
// a cookie would also go to every other server on loopback.
func (s *Server) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h := w.Header()
		h.Set("Cache-Control", "no-store")
		h.Set("Referrer-Policy", "same-origin") // a link in the prose must not give the token away
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Content-Security-Policy", "frame-ancestors 'none'")
		h.Set("Cross-Origin-Resource-Policy", "same-origin")

		token, _, _ := strings.Cut(strings.TrimPrefix(r.URL.Path, "/"), "/")
		origin := r.Header.Get("Origin")
		switch {
		case !s.isOwnHost(r.Host):
			http.Error(w, "this server answers only to 127.0.0.1 and localhost, at port "+s.port, http.StatusForbidden)
		case origin != "http://"+r.Host && (origin != "" || r.Method == http.MethodPost):
			http.Error(w, "the request's Origin is not the live page", http.StatusForbidden)
		case subtle.ConstantTimeCompare([]byte(token), []byte(s.token)) != 1:
			http.Error(w, "the token is missing or wrong; open the whole address that wardrop serve printed", http.StatusForbidden)
		default:
			r.Body = http.MaxBytesReader(w, r.Body, maxRequest)
			next.ServeHTTP(w, r)
		}
	})
}

func (s *Server) isOwnHost(host string) bool {
	name, ok := strings.CutSuffix(host, ":"+s.port)
	return (ok || s.port == "80") && (name == "127.0.0.1" || name == "localhost")
}

// change sets and resets parameters, runs the notebook, and answers with the
// number of the change.
func (s *Server) change(w http.ResponseWriter, r *http.Request) {
	var request struct {
		Set   map[string]string
		Reset []string
	}
	body, err := io.ReadAll(r.Body)
	if errors.As(err, new(*http.MaxBytesError)) {
		http.Error(w, fmt.Sprintf("the change is larger than the %d KiB that a request may be", maxRequest>>10), http.StatusRequestEntityTooLarge)
		return
	}
	if err == nil {
		err = json.Unmarshal(body, &request)
	}
	s.mu.Lock()
	if err == nil {
		err = s.inputs.set(request.Set, request.Reset, s.cwd)
	}
	if err == nil {
		s.changed()
	}
	number := s.status.Change
	s.mu.Unlock()
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	fmt.Fprint(w, number)
}

// download sends the results on show as one file, in the form that run writes.
func (s *Server) download(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	shown := s.shown
	s.mu.Unlock()
	if shown == nil {
		http.Error(w, "there is nothing to download until a run has ended", http.StatusConflict)
		return
	}
	html, err := shown.page.HTML(func(l assets.Library) assets.Contents { return s.library(r.Context(), l) })
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", contentTypes[".html"])
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": s.name() + ".html"}))
	w.Write(html)
}
