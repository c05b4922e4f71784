//go:build unix

package kernel

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"wardrop/cmd/internal/assets"
	"wardrop/cmd/internal/browsertest"
	"wardrop/cmd/internal/notebook"
)

// scratch holds all that Jupyter writes, and the installed kernel.
var scratch string

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "wardrop-jupyter-"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(scratch)
	for _, name := range []string{"JUPYTER_DATA_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"} {
		os.Setenv(name, filepath.Join(scratch, name))
	}
	m.Run()
}

// Every test of a client uses a kernel whose original `go run` has deleted.
var install = sync.OnceValue(func() error {
	if out, err := exec.Command("go", "run", "wardrop/cmd/wardrop", "kernel", "install").CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, out)
	}
	return nil
})

func installKernel(t *testing.T) {
	t.Helper()
	browsertest.Library(t, assets.ECharts) // so that installing finds it in the cache
	if err := install(); err != nil {
		t.Fatal(err)
	}
}

// lacking skips the test, except in CI, where everything should be installed.
func lacking(t *testing.T, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatal(what, "is not installed")
	}
	t.Skip(what, "is not installed")
}

// python installs the kernel, and returns a Python that has the module.
func python(t *testing.T, module string) string {
	t.Helper()
	find := "import importlib.util as u; exit(not u.find_spec('" + module + "'))"
	for _, name := range []string{"/usr/bin/python3", "python3"} {
		if exec.Command(name, "-c", find).Run() == nil {
			installKernel(t)
			return name
		}
	}
	lacking(t, "Python's "+module)
	return ""
}

func unittest(t *testing.T, module, file string, env ...string) {
	t.Parallel()
	if _, err := os.ReadFile(filepath.Join("testdata", file)); err != nil { // the test cache must know of it
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), python(t, module), "-B", "-m", "unittest", "-v", file)
	cmd.Dir, cmd.Env = "testdata", append(os.Environ(), env...)
	out, err := cmd.CombinedOutput()
	t.Logf("%s", out)
	if err != nil || strings.Contains(string(out), "Ran 0 tests") {
		t.Error("failed:", err)
	}
}

func TestProtocol(t *testing.T) { unittest(t, "jupyter_client", "protocol.py") }

func TestJupytersSuite(t *testing.T) { unittest(t, "jupyter_kernel_test", "suite.py") }

func TestPaperInNbclient(t *testing.T) {
	book, err := notebook.Read("../../../notebooks/paper.go")
	if err != nil {
		t.Fatal(err)
	}
	var code []string
	for _, c := range book.Cells {
		if c.Kind == notebook.Code {
			code = append(code, c.Source)
		}
	}
	unittest(t, "nbclient", "paper.py", "CELLS="+strings.Join(code, "\f"))
}
