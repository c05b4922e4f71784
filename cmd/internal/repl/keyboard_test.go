package repl

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestPasteSurvivesAnySplit(t *testing.T) {
	const keys = "a" + pasteStart + "b\t\r\n\x03c" + pasteEnd + "\t"
	const want = "ab" + shownTab + pasteGoesOn + "\rc\t"
	for cut := range len(keys) {
		if cut == 2 {
			continue // Escape alone is a key
		}
		var f pasteFilter
		if got := f.rewrite(keys[:cut]) + f.rewrite(keys[cut:]); got != want {
			t.Errorf("cut at %d: %q", cut, got)
		}
	}
}

func TestHistoryKeepsTheLatestLines(t *testing.T) {
	h := history{path: filepath.Join(t.TempDir(), "new", "history"), warn: func(s string) { t.Error(s) }}
	for i := range 2001 {
		h.add(fmt.Sprint(i))
	}
	lines := h.load()
	data, _ := os.ReadFile(h.path)
	if len(lines) != 1000 || lines[999] != "2000" || !strings.HasPrefix(string(data), "1001\n") {
		t.Errorf("loaded %d lines, and the file begins %.10q", len(lines), data)
	}
}
