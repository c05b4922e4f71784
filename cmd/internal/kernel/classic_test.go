//go:build unix

package kernel

import (
	"crypto/rand"
	"encoding/json"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"wardrop/cmd/internal/browsertest"
)

var screenshot = flag.String("screenshot", "", "save a picture of classic Notebook in this `file`")

// startNotebook serves an empty notebook on loopback, and returns its address.
func startNotebook(t *testing.T) string {
	dir, token := t.TempDir(), rand.Text()
	empty := `{"nbformat": 4, "nbformat_minor": 4, "cells": [], "metadata": {"kernelspec": {"name": "wardrop", "display_name": "Go"}}}`
	if err := os.WriteFile(filepath.Join(dir, "study.ipynb"), []byte(empty), 0o666); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(python(t, "notebook"), "-m", "notebook", "--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=28888",
		"--NotebookApp.token="+token, "--NotebookApp.base_url=/user/x/", "--log-level=WARN")
	cmd.Dir, cmd.Stderr, cmd.WaitDelay = dir, t.Output(), time.Second
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		cmd.Process.Signal(syscall.SIGTERM)
		cmd.Wait()
	})
	// If the port is taken, the server picks another and says which in a file.
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(50 * time.Millisecond) {
		files, _ := filepath.Glob(filepath.Join(os.Getenv("JUPYTER_RUNTIME_DIR"), "nbserver-*.json"))
		for _, file := range files {
			var server struct{ URL, Token string }
			if data, _ := os.ReadFile(file); json.Unmarshal(data, &server) == nil && server.Token == token {
				return server.URL + "notebooks/study.ipynb?token=" + token
			}
		}
	}
	t.Fatal("the notebook server did not start")
	return ""
}

func TestClassicNotebook(t *testing.T) {
	t.Parallel()
	driver, err := os.ReadFile("testdata/classic.js")
	if err != nil {
		t.Fatal(err)
	}
	address := startNotebook(t)
	tab := browsertest.Launch(t)
	do := func(script string) { t.Helper(); browsertest.Eval[bool](tab, script+".then(() => true)") }
	open := func() {
		t.Helper()
		tab.Visit(address, 1100, 2000)
		do(string(driver) + "drive.ready()")
	}
	expect := func(when, charts string, want ...string) {
		t.Helper()
		if got := browsertest.Eval[[]string](tab, "drive.charts("+charts+")"); !slices.Equal(got, want) {
			t.Fatalf("%s, the charts are %q, want %q", when, got, want)
		}
	}

	open()
	cells, _ := json.Marshal([]string{
		`stop := solver.Stop{
	{Name: "$2 or $3 <b>", Time: 0.25, Model: solver.Poisson{Rate: 16, Capacity: 20}},
	{Name: "local", Time: 0.5, Model: solver.Poisson{Rate: 10, Capacity: 20}},
}
curve, err := solver.Sweep(stop, solver.Span(1, 400, 200))
plot.Flows(curve).SetGlobalOptions(charts.WithTitleOpts(opts.Title{Title: "first"}))`,
		`plot.XY("</script>", "x", "y").AddFunc("root", math.Sqrt, 0, 4)`,
		`stop`,
		`display.Markdown("A <i>tag</i>, and $a<b$.")`,
		`stop.Compare(3000)`,
	})
	do("drive.run(" + string(cells) + ")")
	expect("live", "2", "first", "</script>")
	do("drive.typeset()")
	for selector, want := range map[string]string{".wardrop-table": "$2 or $3 <b>", ".prose": "A <i>tag</i>"} {
		if text := browsertest.Eval[string](tab, `document.querySelector("`+selector+`").innerText`); !strings.Contains(text, want) {
			t.Errorf("%s shows %q, without %q", selector, text, want)
		}
	}

	if mode := browsertest.Eval[string](tab, "Jupyter.notebook.get_cell(-1).code_mirror.getMode().name"); mode != "go" {
		t.Errorf("cells are highlighted as %q", mode)
	}

	// As in JupyterLab, where an output can join the document long after its script has run.
	do(`drive.attachLate()`)
	expect("attached late", "3", "first", "</script>", "</script>")

	do("drive.save()")
	open()
	expect("after a reload", "2", "first", "</script>")
	if browsertest.Eval[bool](tab, "drive.fetched()") {
		t.Error("the library was fetched, though the notebook holds it")
	}
	if *screenshot != "" {
		time.Sleep(2 * time.Second) // for the curves' animation
		tab.Screenshot(*screenshot)
	}

	do(`Jupyter.notebook.get_cells().find((c) => c.output_area.outputs.length).clear_output(), drive.save()`)
	open()
	expect("without the output that held the library", "1", "</script>")
	if !browsertest.Eval[bool](tab, "drive.fetched()") {
		t.Error("the library did not come from the kernelspec")
	}
}
