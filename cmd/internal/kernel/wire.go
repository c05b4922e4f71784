package kernel

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"net"
)

const (
	maxMessage = 64 << 20
	maxFrames  = 10_000

	// From the ZMTP 3.0 specification.
	greetingSize = 64
	moreFlag     = 1
	longFlag     = 2
	commandFlag  = 4
)

// A wire is a buffered connection that refuses oversized messages. zmq4
// allocates whatever a frame's header asks for, before any signature is checked.
type wire struct {
	net.Conn
	in  *bufio.Reader
	out *bufio.Writer // nil during the handshake, which nobody would flush

	left         uint64 // bytes before the next frame's header
	size, frames uint64 // of the message so far
}

func newWire(c net.Conn) *wire {
	return &wire{Conn: c, in: bufio.NewReader(c), left: greetingSize}
}

func (w *wire) Write(p []byte) (int, error) {
	if w.out == nil {
		return w.Conn.Write(p)
	}
	return w.out.Write(p)
}

func (w *wire) Read(p []byte) (int, error) {
	for w.left == 0 {
		if err := w.nextFrame(); err != nil {
			return 0, err
		}
	}
	n, err := w.in.Read(p[:min(uint64(len(p)), w.left)])
	w.left -= uint64(n)
	return n, err
}

func (w *wire) nextFrame() error {
	header, err := w.in.Peek(2)
	if err != nil {
		return err
	}
	size := uint64(header[1])
	if header[0]&longFlag != 0 {
		if header, err = w.in.Peek(9); err != nil {
			return err
		}
		size = binary.BigEndian.Uint64(header[1:])
	}
	// zmq4 would answer a ping in the middle of another goroutine's message.
	// Pings belong to ZMTP 3.1, and the greeting offers 3.0.
	if header[0]&commandFlag != 0 && w.out != nil {
		_, err := w.in.Discard(len(header) + int(min(size, maxMessage)))
		return err
	}
	if size > maxMessage-w.size || w.frames == maxFrames {
		return errTooLarge
	}
	w.left, w.size, w.frames = uint64(len(header))+size, w.size+size, w.frames+1
	if header[0]&moreFlag == 0 {
		w.size, w.frames = 0, 0
	}
	return nil
}

var errTooLarge = fmt.Errorf("a message is over the limit of %d MiB or %d frames", maxMessage>>20, maxFrames)
