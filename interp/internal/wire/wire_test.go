package wire

import (
	"bytes"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

const nonce = "NONCE234567"

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

// A raggedReader returns a few bytes at a time.
type raggedReader struct {
	io.Reader
	random *rand.Rand
}

func (r raggedReader) Read(p []byte) (int, error) {
	return r.Reader.Read(p[:1+r.random.IntN(1+r.random.IntN(40))])
}

func readAll(t *testing.T, r *Reader) (texts, messages []string) {
	t.Helper()
	for {
		text, message, err := r.Next()
		switch {
		case err == io.EOF:
			return texts, messages
		case err != nil:
			t.Fatal(err)
		case text != "":
			texts = append(texts, text)
		default:
			messages = append(messages, string(message))
		}
	}
}

// Text goes between all frames, even in the middle of a character.
func TestTextAndMessagesSeparate(t *testing.T) {
	valid := []string{"a", "\n", "é", "€", "🚌", nonce}
	broken := append([]string{"\xff", "\xff" + nonce[:5], "\xe2\x82", "\x80"}, valid[:5]...)
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 0))
		pieces := [][]string{valid, broken}[seed%2]
		var text string
		for range 100 {
			text += pieces[random.IntN(len(pieces))]
		}
		var pipe bytes.Buffer
		rest := text
		w := NewWriter(writerFunc(func(frame []byte) (int, error) {
			if len(frame) > 512 {
				t.Fatalf("a frame of %d bytes may be torn", len(frame))
			}
			n := min(random.IntN(20), len(rest))
			pipe.WriteString(rest[:n])
			rest = rest[n:]
			return pipe.Write(frame)
		}), nonce)
		want := []string{"", "\xff" + nonce, strings.Repeat("m", 300+int(seed)), strings.Repeat("\xff€", random.IntN(900))}
		for _, m := range want {
			if err := w.Send([]byte(m)); err != nil {
				t.Fatal(err)
			}
		}
		pipe.WriteString(rest)

		texts, messages := readAll(t, NewReader(raggedReader{&pipe, random}, nonce))
		if got := strings.Join(texts, ""); got != text || !slices.Equal(messages, want) {
			t.Fatalf("seed %d: got %q and %q, want %q and %q", seed, got, messages, text, want)
		}
		for _, piece := range texts {
			if utf8.ValidString(text) && !utf8.ValidString(piece) {
				t.Fatalf("seed %d: %q splits a character", seed, piece)
			}
		}
	}
}

func TestEndDropsAnUnfinishedMessage(t *testing.T) {
	var pipe bytes.Buffer
	w := NewWriter(&pipe, nonce)
	pipe.WriteString("kept\xe2")
	w.frame(partFrame, []byte("half"))
	w.End()
	pipe.WriteString("too late")
	texts, messages := readAll(t, NewReader(&pipe, nonce))
	if got := strings.Join(texts, ""); got != "kept\xe2" || messages != nil {
		t.Errorf("got %q and %q", got, messages)
	}
}
