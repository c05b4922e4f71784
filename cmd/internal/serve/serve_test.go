package serve

import (
	"fmt"
	"io"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"wardrop/cmd/internal/notebook"
	"wardrop/cmd/internal/page"
	"wardrop/cmd/internal/run"
)

const counter = `// %% tags=["parameters"]
n := 1 // [0, 9]
// %%
fmt.Print("got ", n*100)
`

func TestEqualsRun(t *testing.T) {
	// Each of these would see an earlier run, or the warming up, in a Session that had any trace of one.
	for name, source := range map[string]string{
		"state":   counter + "// %%\nos.Setenv(\"SEEN\", os.Getenv(\"SEEN\")+\"x\")\nos.Getenv(\"SEEN\")",
		"names":   counter + "// %%\nplot, solver := 1, 2\nplot + solver",
		"failure": counter + "// %%\n[]int{1, 2, 3}[n+0*len(os.Args)-4]\n// %%\n1",
		"exit":    counter + "// %%\nos.Exit(0)\n// %%\n1",
		"program": "package main\nimport \"fmt\"\nvar math = 3\nfunc main() { fmt.Print(\"got \", math*100) }\n",
	} {
		t.Run(name, func(t *testing.T) {
			l := start(t, source, Options{HideCode: name == "exit"})
			var set []string
			if name != "program" {
				l.shows("got 100")
				l.post(`{"set": {"n": "3"}}`)
				set = []string{"n=3"}
			}
			l.shows("got 300")
			out := filepath.Join(t.TempDir(), "out.html")
			err := run.Notebook(t.Context(), run.Options{File: l.o.File, Output: out, Set: set, HideCode: l.o.HideCode, Stdout: io.Discard, Stderr: io.Discard})
			if (err != nil) != (name == "failure") {
				t.Fatal("run:", err)
			}
			want, err := os.ReadFile(out)
			must(t, err)
			if _, got := l.do(l.request("GET", "download", "")); got != string(want) {
				t.Errorf("the download is\n%s\nand run wrote\n%s", got, want)
			}
			if _, got := l.shows(""); got != string(want) {
				t.Error("the live page is not what run wrote")
			}
		})
	}
}

func TestChangeCancelsRun(t *testing.T) {
	l := start(t, counter+"// %%\nfor n == 1 {}", Options{})
	l.await(func(st status, _ string) bool { return st.Cell == "nb.go:6" })
	if code, _ := l.do(l.request("GET", "download", "")); code != http.StatusConflict {
		t.Errorf("a download before any result: %d", code)
	}
	l.post(`{"set": {"n": "2"}}`)
	if st, html := l.shows("got"); st.Failed || !strings.Contains(html, "got 200") {
		t.Errorf("the cancelled run is shown: %+v", st)
	}
}

func TestTimeoutIsForEachRun(t *testing.T) {
	l := start(t, "for {}", Options{Timeout: 200 * time.Millisecond})
	l.shows("timed out")
	write(t, l.o.File, "6 * 7000")
	l.shows("42000")
}

func TestSaves(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "folder")
	must(t, os.Mkdir(dir, 0o777))
	file := filepath.Join(dir, "nb.go")
	l := start(t, "1001 * 1", Options{File: file})
	l.shows("1001")

	must(t, os.Rename(file, file+"~"))
	if st, html := l.await(func(st status, _ string) bool { return st.Problem != "" }); !strings.Contains(st.Problem, "nb.go") || !strings.Contains(html, "1001") {
		t.Errorf("without its file: %+v", st)
	}
	write(t, file, "\ufeff// %%\r\n1001 * 2\r\n")
	if st, _ := l.shows("2002"); st.Problem != "" {
		t.Error("the problem stays:", st.Problem)
	}
	if runtime.GOOS == "windows" {
		return // a folder in use cannot be renamed, and links need a privilege
	}
	target := filepath.Join(t.TempDir(), "target.go")
	write(t, target, "1001 * 3")
	must(t, os.Symlink(target, file+".new"))
	must(t, os.Rename(file+".new", file))
	l.shows("3003")
	write(t, target, "1001 * 4")
	l.shows("4004")

	write(t, filepath.Join(dir, "data"), "old")
	must(t, os.Rename(dir, dir+".old"))
	must(t, os.Mkdir(dir, 0o777))
	write(t, filepath.Join(dir, "data"), "in the new folder")
	write(t, file, "data, err := os.ReadFile(\"data\")\n\"read \" + string(data)")
	if _, html := l.shows("ReadFile"); !strings.Contains(html, "read in the new folder") {
		t.Error("the run read from the folder that was replaced")
	}
}

func TestChoices(t *testing.T) {
	l := start(t, counter, Options{Set: []string{"n=2"}})
	l.shows("got 200")
	write(t, l.o.File, strings.Replace(counter, "n*100", "n*111", 1))
	l.shows("got 222")

	write(t, l.o.File, strings.Replace(counter, "n := 1", "n := 1 +* ", 1))
	if st, html := l.shows(`class="error"`); !st.Failed || len(st.Controls) != 1 || strings.Contains(html, "got 100") {
		t.Errorf("with a fault among the parameters: %+v", st)
	}
	write(t, l.o.File, counter)
	l.shows("got 200")

	write(t, l.o.File, strings.Replace(counter, "n := 1", "n := 7", 1))
	l.shows("got 700")
	l.post(`{"set": {"n": "8"}}`)
	l.shows("got 800")
	l.post(`{"reset": ["n"]}`)
	l.shows("got 700")
}

func TestWrongCalls(t *testing.T) {
	file := filepath.Join(t.TempDir(), "nb.go")
	write(t, file, counter)
	for want, o := range map[string]Options{
		"absent.go":            {File: file + "absent.go"},
		"not an ordinary file": {File: filepath.Dir(file)},
		"no port 70000":        {File: file, Port: 70000},
		"negative":             {File: file, Timeout: -1},
		`no parameter "m"`:     {File: file, Set: []string{"m=1"}},
		"parameter n":          {File: file, Set: []string{"n=1.5"}},
	} {
		if _, err := New(o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %s", o, err, want)
		}
	}
}

func TestMatch(t *testing.T) {
	cells := func(sources string) (list []*page.Cell) {
		for _, source := range strings.Fields(sources) {
			list = append(list, &page.Cell{Cell: notebook.Cell{Kind: notebook.Code, Source: source}})
		}
		return list
	}
	for after, want := range map[string]map[int]int{
		"a B c":     {0: 0, 1: 1, 2: 2},
		"a new b c": {0: 0, 2: 1, 3: 2},
		"b C":       {0: 1, 1: 2},
		"c a":       {0: 2, 1: 0},
	} {
		if got := match(cells("a b c"), cells(after)); !maps.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", after, got, want)
		}
	}
}

func TestOpenKeepsTokenOffCommandLine(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the browser here is a shell script")
	}
	browser := filepath.Join(t.TempDir(), "browser")
	must(t, os.WriteFile(browser, []byte("#!/bin/sh\n{ echo \"$@\"; cat \"$1\"; } >\"$0.new\"; mv \"$0.new\" \"$0.saw\"\n"), 0o777))
	t.Setenv("BROWSER", browser)
	l := start(t, "1", Options{Open: true})
	var saw []byte
	for end := time.Now().Add(patience); saw == nil && time.Now().Before(end); time.Sleep(10 * time.Millisecond) {
		saw, _ = os.ReadFile(browser + ".saw")
	}
	argument, content, _ := strings.Cut(string(saw), "\n")
	if strings.Contains(argument, l.token) || !strings.Contains(content, "url="+l.address) {
		t.Errorf("the browser was given %s", saw)
	}
	l.stop()
	if _, err := os.Stat(argument); err == nil {
		t.Error("the file with the token outlasts the server")
	}
}

// BenchmarkRerun times the server's share of a slider's move: from the request to the new page.
func BenchmarkRerun(b *testing.B) {
	l := start(b, express, Options{})
	l.shows("wardrop-chart")
	var times []float64
	for b.Loop() {
		time.Sleep(pause)
		began := time.Now()
		l.post(fmt.Sprintf(`{"set": {"beta": "%.1f"}}`, nextBeta(len(times))))
		if st, _ := l.shows(""); st.Failed {
			b.Fatal("the run failed")
		}
		times = append(times, time.Since(began).Seconds()*1000)
	}
	reportTimes(b, times)
}

// pause is the time between two moves of a benchmark.
const pause = 500 * time.Millisecond

func nextBeta(move int) float64 { return 0.3 + 0.1*float64(move%27) }

func reportTimes(b *testing.B, times []float64) {
	slices.Sort(times)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(times[len(times)/2], "median-ms")
	b.ReportMetric(times[len(times)*9/10], "p90-ms")
}
