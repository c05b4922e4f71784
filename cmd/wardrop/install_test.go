//go:build unix

package main

import (
	"crypto/sha256"
	"debug/buildinfo"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
)

const installedVersion = "v0.9.1"

func TestInstall(t *testing.T) {
	needs(t, "go", "version")
	needs(t, "git", "--version")
	needs(t, "tar", "--version")
	sources := t.TempDir()
	origin := filepath.Join(sources, "origin")
	commitCopy(t, "../..", origin)

	archived, cloned := installArchive(t, origin), installClone(t, origin, filepath.Join(sources, "clone"))
	check(t, os.RemoveAll(sources))
	t.Run("archive", func(t *testing.T) { useWithoutGo(t, archived) })
	t.Run("clone", func(t *testing.T) { useWithoutGo(t, cloned) })
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// output runs a command in dir and returns what it prints.
func output(t *testing.T, dir string, env []string, command ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), command[0], command[1:]...)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, env, &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", strings.Join(command, " "), err, out, &stderr)
	}
	return strings.TrimSpace(string(out))
}

// buildEnv leaves out the user's settings for git, and the variables by which
// a git hook would point commands at the real repository.
func buildEnv(extra ...string) []string {
	env := slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "GIT_") })
	return slices.Concat(env, []string{"GIT_CONFIG_GLOBAL=" + os.DevNull, "GIT_CONFIG_NOSYSTEM=1"}, extra)
}

// commitCopy makes a tagged repository of the tree as it stands, less what
// .gitignore names. The tree need not be a checkout, and is only read.
func commitCopy(t *testing.T, tree, repository string) {
	tree, err := filepath.Abs(tree)
	check(t, err)
	output(t, "", buildEnv(), "git", "init", repository)
	for _, args := range [][]string{
		{"--work-tree", tree, "add", "--all"},
		{"-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-m", "Copy"},
		{"tag", installedVersion},
		{"restore", "."},
	} {
		output(t, repository, buildEnv(), append([]string{"git"}, args...)...)
	}
}

// installArchive builds, checks and unpacks an archive, and returns its binary.
func installArchive(t *testing.T, origin string) string {
	dir := t.TempDir()
	output(t, origin, buildEnv("GOFLAGS=-trimpath", "CGO_ENABLED=0"), "go", "run", "./cmd/internal/release", "-o", dir, runtime.GOOS+"/"+runtime.GOARCH)
	name := fmt.Sprintf("wardrop_%s_%s_%s", installedVersion, runtime.GOOS, runtime.GOARCH)
	data, err := os.ReadFile(filepath.Join(dir, name+".tar.gz"))
	check(t, err)
	sums, err := os.ReadFile(filepath.Join(dir, "SHA256SUMS"))
	check(t, err)
	if want := fmt.Sprintf("%x  %s.tar.gz\n", sha256.Sum256(data), name); string(sums) != want {
		t.Errorf("SHA256SUMS holds %q, want %q", sums, want)
	}
	output(t, dir, nil, "tar", "-xzf", name+".tar.gz")

	binary := filepath.Join(dir, name, "wardrop")
	info, err := buildinfo.ReadFile(binary)
	check(t, err)
	if !slices.Contains(info.Settings, debug.BuildSetting{Key: "CGO_ENABLED", Value: "0"}) {
		t.Error("built with cgo:", info.Settings)
	}
	owners := []string{"go"}
	for _, module := range info.Deps {
		owners = append(owners, module.Path+"@"+module.Version)
	}
	for _, owner := range owners {
		if files, _ := fs.Glob(os.DirFS(filepath.Join(dir, name, "third-party")), owner+"/*"); len(files) == 0 {
			t.Error("the archive lacks the licence of", owner)
		}
	}
	return binary
}

// installClone returns the binary that `go install` makes in a clone.
func installClone(t *testing.T, origin, clone string) string {
	bin := t.TempDir()
	output(t, "", buildEnv(), "git", "clone", "file://"+origin, clone)
	// With -trimpath the build cache serves a clone in any folder.
	output(t, clone, buildEnv("GOBIN="+bin, "GOFLAGS=-trimpath", "CGO_ENABLED=0"), "go", "install", "./cmd/wardrop")
	return filepath.Join(bin, "wardrop")
}

func useWithoutGo(t *testing.T, binary string) {
	// The PATH holds only the failing npm of TestMain, which keeps the run offline.
	home, path := t.TempDir(), t.TempDir()
	npm, err := exec.LookPath("npm")
	check(t, err)
	check(t, os.Symlink(npm, filepath.Join(path, "npm")))
	env := []string{"HOME=" + home, "PATH=" + path}

	if got := output(t, home, env, binary, "version"); !strings.HasPrefix(got, "wardrop "+installedVersion+" go") {
		t.Errorf("the version is %q, want %s", got, installedVersion)
	}
	output(t, home, env, binary, "new", "study.go")
	got := output(t, home, env, binary, "run", "study.go")
	page, err := os.ReadFile(filepath.Join(home, "study.html"))
	check(t, err)
	if !strings.Contains(string(page), `class="wardrop-chart"`) {
		t.Error("the page has no chart")
	}
	if want := output(t, home, env, "wardrop", "run", "study.go"); got != want || got == "" {
		t.Errorf("the installed binary prints\n%s\nand the one under test\n%s", got, want)
	}
}
