package repl

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"

	"golang.org/x/term"
)

// liner knows nothing of pasting: it would take each tab for a request to
// complete a name, and each line end for the end of the cell. So keys reach it
// through a filter, which rewrites those two with characters of no width.
const (
	tabMark     = "\u2063"
	shownTab    = "    " + tabMark
	pasteGoesOn = "\u2064"

	// xterm's bracketed paste
	bracketsOn, bracketsOff = "\x1b[?2004h", "\x1b[?2004l"
	pasteStart, pasteEnd    = "\x1b[200~", "\x1b[201~"
)

// A keyboard is the only reader of the terminal. It hands keys to liner or to a
// running cell, so that a read given up by one takes nothing from the other.
type keyboard struct {
	keys chan string // "" is Ctrl-D while a cell runs; closed when the terminal is gone

	mu     sync.Mutex // held by whoever is taking keys
	editor *os.File
	filter pasteFilter
	ahead  string // typed for a cell, and not yet taken
}

// newKeyboard also returns the file from which liner is to read.
func newKeyboard(terminal *os.File) (*keyboard, *os.File, error) {
	r, w, err := os.Pipe()
	if err != nil {
		return nil, nil, err
	}
	k := &keyboard{keys: make(chan string), editor: w}
	go func() {
		defer close(k.keys)
		for buffer := make([]byte, 1<<16); ; {
			awaitKeys(terminal)
			n, err := terminal.Read(buffer)
			if err != nil && !(errors.Is(err, io.EOF) && term.IsTerminal(int(terminal.Fd()))) {
				return
			}
			k.keys <- string(buffer[:n])
		}
	}()
	return k, r, nil
}

// feed sends keys to liner until stop is called.
func (k *keyboard) feed() (stop func()) {
	fmt.Print(bracketsOn)
	stopped := make(chan struct{})
	go func() {
		k.mu.Lock()
		defer k.mu.Unlock()
		k.editor.WriteString(k.filter.rewrite(k.ahead))
		k.ahead = ""
		for {
			select {
			case keys, ok := <-k.keys:
				if !ok {
					k.editor.Close()
					return
				}
				if keys == "" {
					keys = "\x04"
				}
				k.editor.WriteString(k.filter.rewrite(keys))
			case <-stopped:
				return
			}
		}
	}()
	return func() {
		close(stopped)
		fmt.Print(bracketsOff)
	}
}

// answer returns a line as the terminal itself edits it.
func (k *keyboard) answer(ctx context.Context) (string, bool) {
	k.mu.Lock()
	defer k.mu.Unlock()
	for {
		if line, rest, ok := strings.Cut(k.ahead, "\n"); ok {
			k.ahead = rest
			return line, true
		}
		select {
		case keys := <-k.keys:
			if keys == "" {
				return "", false
			}
			k.ahead += keys
		case <-ctx.Done():
			return "", false
		}
	}
}

// A pasteFilter rewrites pasted text so that liner takes it as text.
type pasteFilter struct {
	pasting bool
	held    string // perhaps the first part of a bracket
	afterCR bool
}

func (f *pasteFilter) rewrite(keys string) string {
	keys, f.held = f.held+keys, ""
	var b strings.Builder
	for i := 0; i < len(keys); i++ {
		c, rest, afterCR := keys[i], keys[i:], f.afterCR
		f.afterCR = c == '\r'
		switch {
		case strings.HasPrefix(rest, pasteStart), strings.HasPrefix(rest, pasteEnd):
			f.pasting = strings.HasPrefix(rest, pasteStart)
			i += len(pasteStart) - 1
		case f.pasting && strings.HasPrefix(pasteEnd, rest), len(rest) > 1 && strings.HasPrefix(pasteStart, rest):
			f.held = rest // but Escape alone is a key
			return b.String()
		case c == '\n' && afterCR:
		case c == '\t' && (f.pasting || strings.Trim(rest, "\t") != ""):
			// Where the terminal has no brackets, a tab that comes with more text was not typed.
			b.WriteString(shownTab)
		case f.pasting && (c == '\r' || c == '\n'):
			b.WriteString(pasteGoesOn + "\r")
		case f.pasting && (c < ' ' || c == 0x7f): // it would act as an editing key
		default:
			b.WriteByte(c)
		}
	}
	return b.String()
}
