// Package wire mixes messages into a pipe that others print to, and separates
// them again. One pipe for both is what keeps text and messages in order.
//
// A message travels as one or more frames. A frame is the byte 0xFF, a nonce
// that printed text will not contain, a kind, two bytes of length and a payload.
package wire

import (
	"bytes"
	"encoding/binary"
	"io"
	"unicode/utf8"
)

const (
	// POSIX keeps a write of up to PIPE_BUF bytes in one piece, whoever else
	// writes to the pipe. This is the least PIPE_BUF, and that of macOS.
	maxFrame = 512

	lead       = 0xFF // never in UTF-8, so ordinary text is never held back as the start of a frame
	fieldsSize = 3    // kind and length
	readSize   = 64 << 10
)

// The kinds of frame.
const (
	partFrame = iota
	lastFrame
	endFrame
)

func marker(nonce string) []byte { return append([]byte{lead}, nonce...) }

// A Writer writes messages. It is not safe for concurrent use, but text may be
// written to the same pipe at any time.
type Writer struct {
	pipe   io.Writer
	marker []byte
}

// NewWriter returns a Writer. The nonce is a short random ASCII string.
func NewWriter(pipe io.Writer, nonce string) *Writer {
	return &Writer{pipe, marker(nonce)}
}

// Send writes a message of any size.
func (w *Writer) Send(message []byte) error {
	room := maxFrame - len(w.marker) - fieldsSize
	for ; len(message) > room; message = message[room:] {
		if err := w.frame(partFrame, message[:room]); err != nil {
			return err
		}
	}
	return w.frame(lastFrame, message)
}

// End makes the Reader stop here, even though others still hold the pipe open.
func (w *Writer) End() error { return w.frame(endFrame, nil) }

func (w *Writer) frame(kind byte, payload []byte) error {
	b := make([]byte, 0, len(w.marker)+fieldsSize+len(payload))
	b = append(append(b, w.marker...), kind)
	b = binary.BigEndian.AppendUint16(b, uint16(len(payload)))
	_, err := w.pipe.Write(append(b, payload...))
	return err
}

// A Reader separates text from messages. It is not safe for concurrent use.
type Reader struct {
	pipe    io.Reader
	marker  []byte
	buffer  []byte
	unread  []byte // within buffer
	held    string // the start of a UTF-8 sequence whose end has not come
	message []byte // the frames so far
	err     error
}

// NewReader returns a Reader for the messages written with this nonce.
func NewReader(pipe io.Reader, nonce string) *Reader {
	return &Reader{pipe: pipe, marker: marker(nonce), buffer: make([]byte, readSize)}
}

// Next returns some text, or else a message, or else the error that ended the
// stream. Text is returned as soon as it arrives and byte for byte, but never
// ends inside a UTF-8 sequence while more can come.
func (r *Reader) Next() (text string, message []byte, err error) {
	for {
		if n := r.textLength(); n > 0 {
			text, r.unread = r.held+string(r.unread[:n]), r.unread[n:]
			whole := wholeRunes(text)
			if text, r.held = text[:whole], text[whole:]; text != "" {
				return text, nil, nil
			}
		}
		kind, payload, ok := r.frame()
		switch {
		case ok && kind == endFrame:
			r.unread, r.err = nil, io.EOF
		case ok && kind == lastFrame:
			message, r.message = append(r.message, payload...), nil
			return "", message, nil
		case ok:
			r.message = append(r.message, payload...)
		case r.err == nil:
			r.fill()
		default:
			if text = r.Flush(); len(r.unread) < len(r.marker) {
				text += string(r.unread) // it only looked like the start of a frame
			}
			if r.unread = nil; text != "" {
				return text, nil, nil
			}
			return "", nil, r.err
		}
	}
}

// Flush returns the unfinished UTF-8 sequence, if any, that Next is holding back.
func (r *Reader) Flush() string {
	held := r.held
	r.held = ""
	return held
}

// textLength returns how many of the unread bytes are certainly text.
func (r *Reader) textLength() int {
	if i := bytes.Index(r.unread, r.marker); i >= 0 {
		return i
	}
	if i := bytes.LastIndexByte(r.unread, lead); i >= 0 && bytes.HasPrefix(r.marker, r.unread[i:]) {
		return i
	}
	return len(r.unread)
}

// frame takes the frame with which the unread bytes begin, if all of it is there.
func (r *Reader) frame() (kind byte, payload []byte, ok bool) {
	b, ok := bytes.CutPrefix(r.unread, r.marker)
	if !ok || len(b) < fieldsSize {
		return 0, nil, false
	}
	end := fieldsSize + min(int(binary.BigEndian.Uint16(b[1:])), maxFrame)
	if len(b) < end {
		return 0, nil, false
	}
	r.unread = b[end:]
	return b[0], b[fieldsSize:end], true
}

func (r *Reader) fill() {
	kept := copy(r.buffer, r.unread)
	n, err := r.pipe.Read(r.buffer[kept:])
	r.unread, r.err = r.buffer[:kept+n], err
}

// wholeRunes returns the length of s without an unfinished last UTF-8 sequence.
func wholeRunes(s string) int {
	for i := max(0, len(s)-utf8.UTFMax+1); i < len(s); i++ {
		if !utf8.FullRuneInString(s[i:]) {
			return i
		}
	}
	return len(s)
}
