package main

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"wardrop/cmd/internal/assets"
	"wardrop/cmd/internal/browsertest"
)

func TestPaperPageDrawsOffline(t *testing.T) {
	// These fill the cache, where the command will find them.
	browsertest.Library(t, assets.ECharts)
	browsertest.Library(t, assets.Temml)
	page := filepath.Join(t.ArtifactDir(), "paper.html")
	if out, err := exec.Command("wardrop", "run", "../../notebooks/paper.go", "-o", page).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	tab := browsertest.Open(t, page, 1200)
	tab.CheckLabels()
	count := func(selector string) int {
		return browsertest.Eval[int](tab, `document.querySelectorAll("`+selector+`").length`)
	}
	if n := count(".wardrop-chart canvas"); n != 8 {
		t.Errorf("%d charts are drawn, want 8", n)
	}
	if all, typeset := count(".formula"), count(".formula math"); all == 0 || typeset != all {
		t.Errorf("%d of %d formulas are typeset", typeset, all)
	}
	text := browsertest.Eval[string](tab, "document.body.innerText")
	for _, figure := range []string{
		"202.7724", "329.5051", "276.0896", "448.6455", "1.2761", // the first example
		"38.59452", "62.71609", "75.9375", "123.3984", "1.0716", // the second
		"24.0625", "61.53846", "38.46154", "48.30845", "1.035016", // its table
	} {
		if !strings.Contains(text, figure) {
			t.Errorf("the page lacks %s", figure)
		}
	}
}
