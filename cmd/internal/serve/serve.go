// Package serve shows a notebook as a live page on loopback, and runs it again
// whenever its file or one of its parameters changes.
package serve

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"os"
	"strconv"
	"sync"
	"time"

	"wardrop/cmd/internal/assets"
	"wardrop/cmd/internal/notebook"
	"wardrop/cmd/internal/params"
)

// Options say what to serve and how.
type Options struct {
	File     string
	Set      []string      // name=value
	Port     int           // 0 means any that is free
	Timeout  time.Duration // for each run; 0 means none
	HideCode bool
	Open     bool // show the page in a browser

	Stdout io.Writer // is given the page's address, and nothing else
	Stderr io.Writer
}

// A Server is the live page of one notebook.
type Server struct {
	o       Options
	cwd     string
	token   string
	port    string
	log     *log.Logger
	store   assets.Store
	feed    feed
	pending chan struct{} // holds a value when a change awaits its run

	mu      sync.Mutex
	inputs  inputs
	status  status
	cancel  context.CancelFunc // ends the run in progress
	shown   *result            // nil until a run has ended
	loading sync.Mutex         // held while a library is fetched
}

// New returns a server that has not started. An error is a mistake in o.
func New(o Options) (*Server, error) {
	if o.Port < 0 || o.Port > 65535 {
		return nil, fmt.Errorf("there is no port %d; give one from 1 to 65535, or 0 for any that is free", o.Port)
	}
	if o.Timeout < 0 {
		return nil, fmt.Errorf("--timeout %v is negative; give a time such as 30s, or 0 for no limit", o.Timeout)
	}
	if info, err := os.Stat(o.File); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not an ordinary file, so it cannot be watched; name a notebook", o.File)
	}
	nb, err := notebook.Read(o.File)
	if err != nil {
		return nil, err
	}
	s := &Server{o: o, token: rand.Text(), log: log.New(o.Stderr, "", 0), pending: make(chan struct{}, 1), cancel: func() {}}
	s.store = assets.UserStore(func(message string) { s.log.Print(message) })
	if s.cwd, err = os.Getwd(); err != nil {
		return nil, err
	}
	values, err := params.Parse(o.Set)
	if err != nil {
		return nil, err
	}
	// Without values to check, a fault in the notebook is for the page to show.
	if len(values) > 0 {
		found, err := params.Find(nb.Cells)
		if err != nil {
			return nil, fmt.Errorf("the parameters cannot be set, because the notebook does not compile:\n%w", err)
		}
		s.inputs.adopt(nb.Cells, found)
		if err := s.inputs.set(values, nil, s.cwd); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// Run serves the page until ctx ends. It may be called once.
func (s *Server) Run(ctx context.Context) error {
	listener, err := net.Listen("tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(s.o.Port)))
	if err != nil {
		return fmt.Errorf("%w; choose another port with --port, or leave it out for any that is free", err)
	}
	s.port = strconv.Itoa(listener.Addr().(*net.TCPAddr).Port)
	address := "http://127.0.0.1:" + s.port + "/" + s.token + "/"

	ctx, stop := context.WithCancel(ctx)
	var tasks sync.WaitGroup
	defer tasks.Wait()
	defer stop()

	// The watch begins before the first reading, so that no save falls between them.
	w := newWatcher(s.o.File)
	s.rerun()
	tasks.Go(func() { w.run(ctx, s.rerun) })
	tasks.Go(func() { s.loop(ctx) })

	s.log.Printf("serving %s until Ctrl-C; keep this address to yourself:", s.o.File)
	fmt.Fprintln(s.o.Stdout, address)
	if s.o.Open {
		tasks.Go(func() {
			if err := openBrowser(ctx, address); err != nil {
				s.log.Printf("cannot open the page in a browser: %v", err)
			}
		})
	}
	server := &http.Server{
		Handler:           s.handler(),
		BaseContext:       func(net.Listener) context.Context { return ctx },
		ReadHeaderTimeout: 10 * time.Second,
		MaxHeaderBytes:    maxRequest,
		ErrorLog:          s.log,
	}
	context.AfterFunc(ctx, func() { server.Close() })
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// library returns a browser library, or nil if the page must link the CDN.
func (s *Server) library(ctx context.Context, l assets.Library) assets.Contents {
	s.loading.Lock()
	defer s.loading.Unlock()
	files, err := s.store.Get(ctx, l)
	if err != nil && ctx.Err() == nil {
		s.log.Printf("%v\nthe page links %s from the CDN, so it needs a network; WARDROP_ASSETS can name a folder with a copy", err, l.Package)
	}
	return files
}
