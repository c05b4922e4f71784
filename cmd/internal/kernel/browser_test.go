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

var screenshots = flag.String("screenshots", "", "save a picture of each front end in this existing `folder`")

var studyCells = []string{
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
	`"never run"`,
}

// serveStudy has a Jupyter server offer studyCells on loopback, and returns
// their address under a route.
func serveStudy(t *testing.T, route string, command ...string) string {
	var cells []object
	for _, source := range studyCells {
		cells = append(cells, object{"cell_type": "code", "source": source, "metadata": object{}, "outputs": []any{}, "execution_count": nil})
	}
	book, _ := json.Marshal(object{"nbformat": 4, "nbformat_minor": 4, "cells": cells,
		"metadata": object{"kernelspec": object{"name": "wardrop", "display_name": "Go"}}})
	dir, runtime, token := t.TempDir(), t.TempDir(), rand.Text()
	if err := os.WriteFile(filepath.Join(dir, "study.ipynb"), book, 0o666); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(command[0], append(command[1:], "--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=28888", "--log-level=ERROR")...)
	cmd.Env = append(os.Environ(), "JUPYTER_TOKEN="+token, "JUPYTER_RUNTIME_DIR="+runtime, "JUPYTER_CONFIG_DIR="+t.TempDir())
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
		files, _ := filepath.Glob(filepath.Join(runtime, "*server-*.json"))
		for _, file := range files {
			var server struct{ URL string }
			if data, _ := os.ReadFile(file); json.Unmarshal(data, &server) == nil {
				return server.URL + route + "/study.ipynb?token=" + token
			}
		}
	}
	t.Fatal("the server did not start")
	return ""
}

// The front ends take turns, since two servers that start together may both choose one port.

func TestClassicNotebook(t *testing.T) {
	checkFrontEnd(t, "classic.js", serveStudy(t, "notebooks", python(t, "notebook"), "-m", "notebook", "--NotebookApp.base_url=/user/x/"))
}

func TestJupyterLab(t *testing.T) { checkLab(t, "lab/tree") }

func TestNotebook7(t *testing.T) { checkLab(t, "notebooks") }

// checkLab uses JupyterLab's server, which serves Notebook 7 too.
func checkLab(t *testing.T, route string) {
	lab := os.Getenv("JUPYTER_LAB")
	if lab == "" {
		t.Skip("JUPYTER_LAB does not name a jupyter-lab that has Notebook 7 beside it")
	}
	installKernel(t)
	checkFrontEnd(t, "lab.js", serveStudy(t, route, lab, "--ServerApp.base_url=/user/x/",
		"--LabApp.expose_app_in_browser=True", "--JupyterNotebookApp.expose_app_in_browser=True",
		// These would use the network.
		"--LabApp.news_url=None", "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate", "--LabApp.extension_manager=readonly"))
}

func checkFrontEnd(t *testing.T, driver, address string) {
	var script []byte
	for _, name := range []string{"drive.js", driver} {
		part, err := os.ReadFile(filepath.Join("testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		script = append(script, part...)
	}
	tab := browsertest.Launch(t)
	do := func(script string) { t.Helper(); browsertest.Eval[bool](tab, script+".then(() => true)") }
	open := func() {
		t.Helper()
		tab.Visit(address, 1100, 2000)
		tab.Focus()
		do(string(script) + "drive.ready()")
	}
	expect := func(what, expression string, want ...string) {
		t.Helper()
		if got := browsertest.Eval[[]string](tab, expression); !slices.Equal(got, want) {
			t.Fatalf("%s are %q, want %q", what, got, want)
		}
	}

	open()
	do("drive.runAll()")
	expect("the cells' numbers", "drive.numbers()", "1", "2", "3", "4", "5", "")
	expect("the live charts", "drive.charts(2)", "first", "</script>")
	do("drive.typeset()")
	for selector, want := range map[string]string{".wardrop-table": "$2 or $3 <b>", ".prose": "A <i>tag</i>"} {
		if text := browsertest.Eval[string](tab, `document.querySelector("`+selector+`").innerText`); !strings.Contains(text, want) {
			t.Errorf("%s shows %q, without %q", selector, text, want)
		}
	}
	if language := browsertest.Eval[string](tab, "drive.language()"); language != "go" {
		t.Errorf("cells are highlighted as %q", language)
	}

	// Jupyter has a use for 0 too: twice restarts the kernel.
	for _, key := range []string{"+", "0"} {
		tab.Press("drive.elements()[0]", key)
		if zoomed := browsertest.Eval[bool](tab, "drive.zoomed()"); zoomed != (key == "+") {
			t.Errorf("after the key %s, zoomed is %t", key, zoomed)
		}
	}

	do("drive.attachLate()")
	expect("the charts with one attached late", "drive.charts(3)", "first", "</script>", "</script>")

	do("drive.save()")
	open()
	expect("the charts after a reload", "drive.charts(2)", "first", "</script>")
	if browsertest.Eval[bool](tab, "drive.fetched()") {
		t.Error("the library was fetched, though the notebook holds it")
	}
	if *screenshots != "" {
		time.Sleep(2 * time.Second) // for the curves' animation
		tab.Screenshot(filepath.Join(*screenshots, t.Name()+".png"))
	}

	do("drive.clearFirst().then(drive.save)")
	open()
	expect("the charts without the output that held the library", "drive.charts(1)", "</script>")
	if !browsertest.Eval[bool](tab, "drive.fetched()") {
		t.Error("the library did not come from the kernelspec")
	}
}
