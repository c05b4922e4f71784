// Release builds the archives that users download. From the root of a checkout:
//
//	go run ./cmd/internal/release [-o FOLDER] [OS/ARCH ...]
package main

import (
	"crypto/sha256"
	"debug/buildinfo"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

const program = "./cmd/wardrop"

var usualTargets = []string{"linux/amd64", "darwin/arm64", "windows/amd64"}

func main() {
	log.SetFlags(0)
	log.SetPrefix("release: ")
	out := flag.String("o", "dist", "write the archives and SHA256SUMS into this `folder`")
	flag.Parse()
	targets := flag.Args()
	if len(targets) == 0 {
		targets = usualTargets
	}
	if err := release(*out, targets); err != nil {
		log.Fatal(err)
	}
}

func release(out string, targets []string) error {
	if _, err := os.Stat(program); err != nil {
		return fmt.Errorf("run this from the root of the checkout: %w", err)
	}
	known, err := goTool(nil, "tool", "dist", "list")
	if err != nil {
		return err
	}
	for _, target := range targets {
		if !slices.Contains(strings.Fields(known), target) {
			return fmt.Errorf("%q is not a target such as linux/arm64; `go tool dist list` names them", target)
		}
	}
	// Nothing is written until all is built: a failure leaves no half of a
	// release, and one archive cannot make the checkout dirty for the next.
	archives := map[string][]byte{}
	for _, target := range targets {
		name, data, err := build(target)
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		archives[name] = data
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	for name, data := range archives {
		if err := os.WriteFile(filepath.Join(out, name), data, 0o666); err != nil {
			return err
		}
		fmt.Println(filepath.Join(out, name))
	}
	return writeChecksums(out)
}

// build returns the name and contents of one target's archive.
func build(target string) (string, []byte, error) {
	system, arch, _ := strings.Cut(target, "/")
	env := []string{"CGO_ENABLED=0", "GOOS=" + system, "GOARCH=" + arch}
	binary, extension, pack := "wardrop", ".tar.gz", packTar
	if system == "windows" {
		binary, extension, pack = "wardrop.exe", ".zip", packZip
	}
	dir, err := os.MkdirTemp("", "wardrop-release")
	if err != nil {
		return "", nil, err
	}
	defer os.RemoveAll(dir)
	built := filepath.Join(dir, binary)
	if _, err := goTool(env, "build", "-trimpath", "-buildvcs=true", "-ldflags=-s -w", "-o", built, program); err != nil {
		return "", nil, err
	}
	version, date, err := stamp(built)
	if err != nil {
		return "", nil, err
	}
	notices, err := licences(env)
	if err != nil {
		return "", nil, err
	}
	manual, err := filepath.Glob("docs/*.*")
	if err != nil {
		return "", nil, err
	}
	members := []member{{binary, built, 0o755}, {"README.md", "README.md", 0o644}}
	for _, page := range manual {
		if ext := filepath.Ext(page); ext != ".md" && ext != ".png" {
			continue // the manual's tests
		}
		members = append(members, member{filepath.ToSlash(page), page, 0o644})
	}
	folder := strings.Join([]string{"wardrop", version, system, arch}, "_")
	data, err := pack(folder, append(members, notices...), date)
	return folder + extension, data, err
}

// stamp returns the version that a binary will print, and the date of its commit.
func stamp(binary string) (string, time.Time, error) {
	info, err := buildinfo.ReadFile(binary)
	if err != nil {
		return "", time.Time{}, err
	}
	for _, setting := range info.Settings {
		if setting.Key == "vcs.time" {
			date, err := time.Parse(time.RFC3339, setting.Value)
			return info.Main.Version, date, err
		}
	}
	return "", time.Time{}, errors.New("there is no commit to take the version from; build in a git clone")
}

// writeChecksums covers every archive in the folder, so that targets can be
// built one at a time.
func writeChecksums(dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	var sums []byte
	for _, entry := range entries {
		if entry.IsDir() || !strings.HasPrefix(entry.Name(), "wardrop_") {
			continue
		}
		data, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		if err != nil {
			return err
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(data), entry.Name())
	}
	return os.WriteFile(filepath.Join(dir, "SHA256SUMS"), sums, 0o666)
}

func goTool(env []string, args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), env...), os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w", args[0], err)
	}
	return strings.TrimSpace(string(out)), nil
}
