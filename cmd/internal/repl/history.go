package repl

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/peterh/liner"

	"wardrop/internal/atomicfile"
)

// A history is the file of lines typed. Each is appended at once, so that
// neither a crash nor a second REPL loses any.
type history struct {
	path string // empty for none
	warn func(string)
}

func historyPath() string {
	if path, ok := os.LookupEnv("WARDROP_HISTORY"); ok {
		return path
	}
	dir, err := os.UserConfigDir()
	if err != nil {
		return ""
	}
	return filepath.Join(dir, "wardrop", "history")
}

// load returns the latest lines, and drops the others from a file that has grown long.
func (h *history) load() []string {
	data, _ := os.ReadFile(h.path) // there is none at first, and add reports other faults
	lines := strings.FieldsFunc(strings.ToValidUTF8(string(data), "\ufffd"), func(r rune) bool { return r == '\n' || r == '\r' })
	latest := lines[max(len(lines)-liner.HistoryLimit, 0):]
	if len(lines) > 2*liner.HistoryLimit {
		_ = atomicfile.Write(h.path, []byte(strings.Join(latest, "\n")+"\n")) // a long file works too
	}
	return latest
}

func (h *history) add(line string) {
	if h.path == "" {
		return
	}
	_ = os.MkdirAll(filepath.Dir(h.path), 0o700) // opening says what is wrong
	f, err := os.OpenFile(h.path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err == nil {
		_, err = f.WriteString(line + "\n")
		err = errors.Join(err, f.Close())
	}
	if err != nil {
		h.warn(fmt.Sprintf("the history will not be saved: %v", err))
		h.path = ""
	}
}
