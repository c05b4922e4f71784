package kernel

import (
	"bytes"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"slices"
	"sync"
	"time"
	"unicode/utf8"
)

const (
	protocolVersion = "5.3"
	delimiter       = "<IDS|MSG>"
	maxSeen         = 1 << 15
)

var hashes = map[string]func() hash.Hash{"hmac-sha256": sha256.New, "hmac-sha384": sha512.New384, "hmac-sha512": sha512.New}

type object = map[string]any

// A message is one that a client sent.
type message struct {
	socket   *socket  // where it came in, and where the reply goes
	from     string   // the client's identity
	route    [][]byte // the frames before the delimiter
	kind     string
	header   []byte // as it came, to be the parent of the answers
	metadata []byte
	content  []byte
}

// A codec signs and checks messages. It is safe for concurrent use.
type codec struct {
	key     []byte // empty turns signing off
	hash    func() hash.Hash
	session string

	mu           sync.Mutex
	seen, before map[string]bool // recent signatures
}

func newCodec(c connection) *codec {
	return &codec{key: []byte(c.Key), hash: hashes[c.Scheme], session: rand.Text(), seen: map[string]bool{}}
}

func (c *codec) sign(parts [][]byte) []byte {
	if len(c.key) == 0 {
		return nil
	}
	mac := hmac.New(c.hash, c.key)
	for _, p := range parts {
		mac.Write(p)
	}
	return hex.AppendEncode(nil, mac.Sum(nil))
}

func (c *codec) decode(frames [][]byte) (*message, error) {
	i := slices.IndexFunc(frames, func(f []byte) bool { return string(f) == delimiter })
	if i < 0 || len(frames) < i+6 {
		return nil, errors.New("frames are missing")
	}
	signature, parts := frames[i+1], frames[i+2:i+6]
	if len(c.key) > 0 {
		if !hmac.Equal(signature, c.sign(parts)) {
			return nil, errors.New("its signature is wrong")
		}
		if c.replayed(string(signature)) {
			return nil, errors.New("it has been sent before")
		}
	}
	var header struct {
		Kind string `json:"msg_type"`
	}
	if json.Unmarshal(parts[0], &header) != nil || header.Kind == "" || !utf8.Valid(parts[0]) {
		return nil, errors.New("its header is not JSON with a msg_type")
	}
	return &message{route: frames[:i], kind: header.Kind, header: parts[0], metadata: parts[2], content: parts[3]}, nil
}

func (c *codec) replayed(signature string) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.seen[signature] || c.before[signature] {
		return true
	}
	if len(c.seen) == maxSeen {
		c.before, c.seen = c.seen, map[string]bool{}
	}
	c.seen[signature] = true
	return false
}

// encode returns the frames of a message. The parent may be nil.
func (c *codec) encode(route [][]byte, parent *message, kind string, content object) [][]byte {
	header := object{
		"msg_id": rand.Text(), "msg_type": kind, "session": c.session, "username": "wardrop",
		"date": time.Now().UTC().Format("2006-01-02T15:04:05.000000Z"), "version": protocolVersion,
	}
	parts := [][]byte{marshal(header), []byte("{}"), []byte("{}"), marshal(content)}
	if parent != nil {
		parts[1] = parent.header
	}
	return slices.Concat(route, [][]byte{[]byte(delimiter), c.sign(parts)}, parts)
}

func marshal(o object) []byte {
	var b bytes.Buffer
	e := json.NewEncoder(&b)
	e.SetEscapeHTML(false)
	if err := e.Encode(o); err != nil {
		panic(err) // the kernel sends only strings, integers and booleans
	}
	return bytes.TrimSpace(b.Bytes())
}

// parse reads the content into a struct, leaving absent fields as they are.
func (m *message) parse(content any) error {
	if err := json.Unmarshal(m.content, content); err != nil {
		return fmt.Errorf("cannot read this %s: %w", m.kind, err)
	}
	return nil
}
