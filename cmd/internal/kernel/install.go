package kernel

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"wardrop/cmd/internal/assets"
	"wardrop/cmd/internal/bundle"
	"wardrop/internal/atomicfile"
)

// Install registers the kernel for the user, and returns the kernelspec's
// folder. The program is copied there, because `go run` deletes its own.
func Install(ctx context.Context, notify func(message string)) (string, error) {
	data, err := dataDir(runtime.GOOS, os.Getenv)
	if err != nil {
		return "", err
	}
	dir, err := filepath.Abs(filepath.Join(data, "kernels", "wardrop"))
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", err
	}
	echarts, err := findLibrary(ctx, dir, assets.ECharts, notify)
	if ctx.Err() != nil {
		return "", errors.New("interrupted")
	}
	if err != nil {
		notify(fmt.Sprintf("%v\ncharts will need a network; WARDROP_ASSETS can name a folder with a copy", err))
	}
	program, err := copyProgram(dir)
	if err != nil {
		return "", fmt.Errorf("cannot copy the program to %s: %w", dir, err)
	}
	files := map[string][]byte{bundle.ScriptName: bundle.Script(echarts)}
	maps.Copy(files, echarts)
	for name, contents := range files {
		if err := atomicfile.Write(filepath.Join(dir, name), contents); err != nil {
			return "", err
		}
	}
	spec, err := json.MarshalIndent(object{
		"argv":           []string{program, "kernel", "start", "{connection_file}"},
		"display_name":   "Go (wardrop)",
		"language":       "go",
		"interrupt_mode": "message", // Windows has no signal to send
	}, "", "  ")
	if err != nil {
		return "", err
	}
	// Last, so that Jupyter never lists a kernel that is half there.
	return dir, atomicfile.Write(filepath.Join(dir, "kernel.json"), append(spec, '\n'))
}

// dataDir returns the folder that `jupyter --data-dir` prints.
func dataDir(system string, env func(string) string) (string, error) {
	if dir := env("JUPYTER_DATA_DIR"); dir != "" {
		return dir, nil
	}
	base, below := env("HOME"), ".local/share/jupyter"
	native := !slices.Contains([]string{"", "no", "n", "false", "off", "0", "0.0"}, strings.ToLower(env("JUPYTER_PLATFORM_DIRS")))
	switch {
	case system == "windows" && native:
		base, below = env("LOCALAPPDATA"), "Jupyter"
	case system == "darwin" && native:
		below = "Library/Application Support/Jupyter"
	case system == "windows":
		base, below = env("APPDATA"), "jupyter"
	case system == "darwin":
		below = "Library/Jupyter"
	case env("XDG_DATA_HOME") != "":
		base, below = env("XDG_DATA_HOME"), "jupyter"
	}
	if base == "" {
		return "", errors.New("cannot find your home folder; set JUPYTER_DATA_DIR to Jupyter's data folder")
	}
	return filepath.Join(base, below), nil
}

func copyProgram(dir string) (string, error) {
	self, err := os.Executable()
	if err != nil {
		return "", err
	}
	contents, err := os.ReadFile(self)
	if err != nil {
		return "", err
	}
	program := filepath.Join(dir, "wardrop")
	if runtime.GOOS == "windows" {
		// There a running program can be renamed, but not replaced.
		program += ".exe"
		_ = os.Rename(program, program+".old")
		defer os.Remove(program + ".old")
	}
	if err := atomicfile.Write(program, contents); err != nil {
		return "", err
	}
	return program, os.Chmod(program, 0o755)
}

// findLibrary prefers the copy that Install left in dir.
func findLibrary(ctx context.Context, dir string, l assets.Library, notify func(string)) (assets.Contents, error) {
	if files, err := (assets.Store{Cache: dir}).Get(ctx, l); err == nil {
		return files, nil
	}
	return assets.UserStore(notify).Get(ctx, l)
}

// library supplies the encoder, in the middle of the running cell's output.
func (k *kernel) library(l assets.Library) assets.Contents {
	e := k.current()
	self, _ := os.Executable() // without it, the user's store is still tried
	files, err := findLibrary(e.ctx, filepath.Dir(self), l, func(message string) { k.log.Print(message) })
	if err != nil {
		text := fmt.Sprintf("%v\ncharts take it from the CDN, so they need a network; WARDROP_ASSETS can name a folder with a copy\n", err)
		e.out.publish("stream", object{"name": "stderr", "text": text})
	}
	return files
}
