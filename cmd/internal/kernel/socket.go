package kernel

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"errors"
	"log"
	"net"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
)

const (
	handshakeTimeout = 30 * time.Second
	drainTimeout     = time.Second
	maxQueued        = 256 << 20 // bytes waiting for one client, which is then cut off
	maxEarly         = 1000      // messages kept for the first subscriber
)

// A socket is a listening ZeroMQ socket made of zmq4's connections. In zmq4's
// own sockets one silent or stalled client holds up the rest, and Close loses
// what is not yet sent.
type socket struct {
	listener net.Listener
	kind     zmq4.SocketType
	log      *log.Logger

	mu     sync.Mutex
	peers  map[string]*peer // by identity
	joined bool
	early  [][][]byte // published before anyone joined
}

type peer struct {
	wire *wire
	conn *zmq4.Conn
	wake chan struct{}
	done chan struct{} // closed when writing has ended

	mu      sync.Mutex
	queue   [][][]byte
	queued  int
	closing bool
}

// accept calls receive with each message, on a goroutine for each client, until
// the socket is closed.
func (s *socket) accept(receive func(from string, frames [][]byte)) {
	for {
		c, err := s.listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil { // out of descriptors, perhaps
			time.Sleep(100 * time.Millisecond)
			continue
		}
		go s.serve(c, receive)
	}
}

func (s *socket) serve(c net.Conn, receive func(from string, frames [][]byte)) {
	defer c.Close()
	w := newWire(c)
	c.SetDeadline(time.Now().Add(handshakeTimeout))
	conn, err := guarded(func() (*zmq4.Conn, error) { return zmq4.Open(w, null.Security(), s.kind, nil, true, nil) })
	if err != nil {
		return
	}
	c.SetDeadline(time.Time{})
	w.out = bufio.NewWriter(c)
	p := &peer{wire: w, conn: conn, wake: make(chan struct{}, 1), done: make(chan struct{})}
	go p.write()
	defer p.finish()
	id := cmp.Or(conn.Peer.Meta["Identity"], rand.Text())
	s.join(id, p)
	defer s.leave(id, p)
	for {
		m, err := guarded(conn.RecvMsg)
		if errors.Is(err, errTooLarge) {
			s.log.Printf("cut off a client: %v", errTooLarge)
		}
		if err != nil {
			return
		}
		receive(id, m.Frames)
	}
}

// guarded turns zmq4's panics, on a bad greeting or command, into an error.
func guarded[T any](f func() (T, error)) (value T, err error) {
	defer func() {
		if recover() != nil {
			err = errors.New("malformed ZMTP")
		}
	}()
	return f()
}

func (s *socket) join(id string, p *peer) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.peers[id] = p // a client that reconnects takes over from itself
	for _, frames := range s.early {
		p.send(frames)
	}
	s.joined, s.early = true, nil
}

func (s *socket) leave(id string, p *peer) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.peers[id] == p {
		delete(s.peers, id)
	}
}

// send queues a message for one client, and reports whether it is connected.
func (s *socket) send(to string, frames [][]byte) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	p := s.peers[to]
	if p != nil {
		p.send(frames)
	}
	return p != nil
}

// publish queues a message for every client. Subscribers filter for themselves.
func (s *socket) publish(frames [][]byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.joined && len(s.early) < maxEarly {
		s.early = append(s.early, frames)
	}
	for _, p := range s.peers {
		p.send(frames)
	}
}

// close gives what is queued until the deadline to leave.
func (s *socket) close(deadline time.Time) {
	s.listener.Close()
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, p := range s.peers {
		p.wire.SetWriteDeadline(deadline)
		p.finish()
	}
	for _, p := range s.peers {
		<-p.done
	}
}

func (p *peer) send(frames [][]byte) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.queued > maxQueued {
		p.wire.Close()
		return
	}
	p.queue = append(p.queue, frames)
	for _, f := range frames {
		p.queued += len(f)
	}
	p.signal()
}

func (p *peer) finish() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.closing = true
	p.signal()
}

func (p *peer) signal() {
	select {
	case p.wake <- struct{}{}:
	default:
	}
}

func (p *peer) write() {
	defer close(p.done)
	defer p.wire.Close()
	for range p.wake {
		p.mu.Lock()
		queue, closing := p.queue, p.closing
		p.queue, p.queued = nil, 0
		p.mu.Unlock()
		for _, frames := range queue {
			if p.conn.SendMsg(zmq4.NewMsgFrom(frames...)) != nil {
				return
			}
		}
		if p.wire.out.Flush() != nil || closing {
			return
		}
	}
}
