package kernel

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"log"
	"net"
	"path/filepath"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/go-zeromq/zmq4"

	"wardrop/interp"
)

func TestDataDir(t *testing.T) {
	for _, c := range []struct{ system, variable, want string }{
		{"linux", "", "/h/.local/share/jupyter"},
		{"linux", "XDG_DATA_HOME", "/v/jupyter"},
		{"darwin", "XDG_DATA_HOME", "/h/Library/Jupyter"},
		{"windows", "APPDATA", "/v/jupyter"},
		{"windows", "JUPYTER_DATA_DIR", "/v"},
		{"windows", "", ""},
		{"linux", "JUPYTER_PLATFORM_DIRS", "/h/.local/share/jupyter"},
		{"darwin", "JUPYTER_PLATFORM_DIRS", "/h/Library/Application Support/Jupyter"},
		{"windows", "JUPYTER_PLATFORM_DIRS", "/l/Jupyter"},
	} {
		env := map[string]string{"HOME": "/h", "LOCALAPPDATA": "/l", c.variable: "/v"}
		got, err := dataDir(c.system, func(name string) string { return env[name] })
		if filepath.ToSlash(got) != c.want || (err != nil) != (c.want == "") {
			t.Errorf("%v: got %q, %v", c, got, err)
		}
	}
}

func TestBadConnectionFiles(t *testing.T) {
	for text, want := range map[string]string{
		`{`:                    "unexpected end",
		`{}`:                   "no ip",
		`{"ip": "127.0.0.1"}`:  "shell_port",
		`{"transport": "udp"}`: "tcp or ipc",
		`{"key": "k", "signature_scheme": "rot13"}`: "rot13",
	} {
		if _, err := parseConnection([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestFloodIsCutAndSaysSo(t *testing.T) {
	text, kinds := map[any]string{}, map[string]int{}
	o := &output{
		encode: func(map[string]string) map[string]any { return nil },
		publish: func(kind string, content object) {
			if kinds[kind]++; kind == "stream" {
				text[content["name"]] += content["text"].(string)
			}
		},
	}
	o.add(interp.Output{Kind: interp.Stdout, Text: strings.Repeat("€", maxText/3+10)})
	for range maxOutputs + 4 {
		o.add(interp.Output{Kind: interp.Display})
	}
	o.add(interp.Output{Kind: interp.Warning, Text: "stale"})
	o.add(interp.Output{Kind: interp.Result})
	o.finish()
	if text["stdout"] != strings.Repeat("€", maxText/3) {
		t.Errorf("sent %d bytes, want the whole characters in %d", len(text["stdout"]), maxText)
	}
	if kinds["display_data"] != maxOutputs-1 || kinds["execute_result"] != 1 {
		t.Errorf("sent %v", kinds)
	}
	if s := text["stderr"]; !strings.Contains(s, "30 bytes of text and 5 charts") || !strings.Contains(s, "stale\n") {
		t.Errorf("said %q", s)
	}
}

type recorded struct {
	net.Conn
	r io.Reader
}

func (r recorded) Read(p []byte) (int, error) { return r.r.Read(p) }

func TestOversizedMessagesAreRefused(t *testing.T) {
	for frames, want := range map[string]error{
		"\x01\x02ab\x00\x00":                          nil,
		"\x02\x00\x00\x01\x00\x00\x00\x00\x00":        errTooLarge,
		"\x01\x01a\x02" + strings.Repeat("\xff", 8):   errTooLarge,
		strings.Repeat("\x01\x00", maxFrames+1):       errTooLarge,
		strings.Repeat("\x01\x00\x00\x00", maxFrames): nil,
	} {
		sent := strings.Repeat("g", greetingSize) + frames
		got, err := io.ReadAll(newWire(recorded{r: strings.NewReader(sent)}))
		if !errors.Is(err, want) || err == nil && string(got) != sent {
			t.Errorf("%.20q: read %d bytes and %v, want %v", frames, len(got), err, want)
		}
	}
}

// FuzzMessage takes frames joined by newlines. A message that is accepted must
// get well-formed answers, and only a signed one may be accepted under a key.
func FuzzMessage(f *testing.F) {
	for _, content := range []string{
		`{"code": "é🚌 := {", "cursor_pos": 2}`, `{"cursor_pos": -1}`, `null`, `[`,
		`{"hist_access_type": "search", "pattern": "[*\\?", "n": -1, "unique": true, "output": true}`,
	} {
		f.Add([]byte("id\n" + delimiter + "\n\n" + `{"msg_type": "x"}` + "\n{}\n{}\n" + content))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		frames := bytes.Split(data, []byte("\n"))
		keyed := newCodec(connection{Key: "key", Scheme: "hmac-sha256"})
		if _, err := keyed.decode(frames); err == nil {
			t.Fatal("accepted without a signature")
		}
		m, err := newCodec(connection{}).decode(frames)
		if err != nil {
			return
		}
		var p position
		if m.parse(&p) == nil && !utf8.ValidString(p.source()[:p.offset()]) {
			t.Errorf("offset %d splits a character of %q", p.offset(), p.Code)
		}
		for _, handle := range []func(*message) (object, error){isComplete, history{{input: "a"}, {input: "a"}}.answer} {
			reply, _ := handle(m)
			frames := keyed.encode(m.route, m, "reply", reply)
			back, err := keyed.decode(frames)
			if err != nil || !json.Valid(back.content) || !json.Valid(frames[len(frames)-3]) {
				t.Errorf("the reply %q is malformed: %v", frames, err)
			}
		}
	})
}

func (recorded) Write(p []byte) (int, error) { return len(p), nil }
func (recorded) SetDeadline(time.Time) error { return nil }
func (recorded) Close() error                { return nil }

// FuzzSocket takes all that a client sends. No frame may come from nowhere.
func FuzzSocket(f *testing.F) {
	greeting := "\xff\x00\x00\x00\x00\x00\x00\x00\x00\x7f\x03\x00NULL" + strings.Repeat("\x00", 48)
	hello := greeting + "\x04\x1c\x05READY\x0bSocket-Type\x00\x00\x00\x06DEALER"
	serve := func(data []byte) (got [][]byte) {
		s := &socket{kind: zmq4.Router, log: log.New(io.Discard, "", 0), peers: map[string]*peer{}}
		s.serve(recorded{r: bytes.NewReader(data)}, func(_ string, frames [][]byte) { got = append(got, frames...) })
		return got
	}
	good := []byte(hello + "\x04\x05\x04PING\x01\x01a\x00\x02bc")
	if got := serve(good); string(bytes.Join(got, []byte(" "))) != "a bc" {
		f.Fatalf("received %q", got)
	}
	f.Add(good)
	f.Add([]byte(greeting + "\x04\x08\x05READY\xffa"))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, frame := range serve(data) {
			if !bytes.Contains(data, frame) {
				t.Errorf("received %q", frame)
			}
		}
	})
}
