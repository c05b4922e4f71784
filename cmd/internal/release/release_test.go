package main

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
	"time"
)

func TestLicencesAreFoundAndZipped(t *testing.T) {
	dir := t.TempDir()
	want := []string{"COPYING", "NOTICE.txt", "borrowed/Sun-LICENSE"}
	module := fstest.MapFS{"README.md": {}, "license.go": {}, "testdata/LICENSE": {}}
	for _, name := range want {
		module[name] = &fstest.MapFile{Data: []byte("terms of " + name)}
	}
	if err := os.CopyFS(dir, module); err != nil {
		t.Fatal(err)
	}
	members, err := moduleLicences("m@v1.0.0", dir)
	if err != nil {
		t.Fatal(err)
	}
	data, err := packZip("top", members, time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC))
	if err != nil {
		t.Fatal(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	if len(archive.File) != len(want) {
		t.Errorf("the archive holds %v, want %v", members, want)
	}
	for _, name := range want {
		if text, err := fs.ReadFile(archive, "top/third-party/m@v1.0.0/"+name); string(text) != "terms of "+name {
			t.Errorf("%s holds %q: %v", name, text, err)
		}
	}
}

func TestModuleWithoutLicenceIsRefused(t *testing.T) {
	if _, err := moduleLicences("m@v1.0.0", t.TempDir()); err == nil || !strings.Contains(err.Error(), "m@v1.0.0 has no licence") {
		t.Errorf("got %v", err)
	}
}

func TestUnknownTargetIsRefused(t *testing.T) {
	t.Chdir("../../..")
	out := filepath.Join(t.TempDir(), "dist")
	if err := release(out, []string{"linux/amd64", "macos"}); err == nil || !strings.Contains(err.Error(), `"macos" is not a target`) {
		t.Errorf("got %v", err)
	}
	if _, err := os.Stat(out); err == nil {
		t.Error("the folder was made all the same")
	}
}
