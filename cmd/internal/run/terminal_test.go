package run

import (
	"strings"
	"testing"
	"time"

	"wardrop/interp"
)

func TestProgressShowsOnlyAtATerminal(t *testing.T) {
	for _, interactive := range []bool{false, true} {
		var stdout, stderr strings.Builder
		term := NewTerminal(&stdout, &stderr)
		term.interactive, term.task, term.started = interactive, "sweep", time.Now().Add(-barDelay)
		term.show(interp.Output{Kind: interp.Progress, Text: "sweep", Done: 1, Total: 4})
		if drawn := strings.Contains(stderr.String(), "25%"); drawn != interactive || stdout.Len() > 0 {
			t.Errorf("interactive %v: wrote %q and %q", interactive, &stdout, &stderr)
		}
	}
}
