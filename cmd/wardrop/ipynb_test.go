package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Validation is by the schema alone, since nbformat.validate mends ids first.
const validate = `
import json, sys, nbformat.validator
for path in sys.argv[1:]:
    nb = json.load(open(path, encoding="utf-8"))
    for error in nbformat.validator.iter_validate(nb):
        sys.exit(f"{path}: {error}")
    assert len({c["id"] for c in nb["cells"]}) == len(nb["cells"]), path
    print(*sorted({o["output_type"] for c in nb["cells"] for o in c.get("outputs", [])}))
`

func TestNbformatAcceptsWhatIsWritten(t *testing.T) {
	const python = "/usr/bin/python3" // Debian's packages are for this one
	needs(t, python, "-c", "import nbformat")
	dir := t.TempDir()
	paper, err := filepath.Abs("../../notebooks/paper.go")
	if err != nil {
		t.Fatal(err)
	}
	const old = `{"nbformat": 4, "nbformat_minor": 0, "cells": [
		{"cell_type": "raw", "source": "r", "outputs": []},
		{"cell_type": "code", "id": "not valid", "source": "fmt.Print(\"\\xff\"); display.Show(1); 2", "metadata": {"tags": ["a", "a"]}},
		{"cell_type": "code", "source": "panic(1)"}, {"cell_type": "code", "source": "3"}]}`
	if err := os.WriteFile(filepath.Join(dir, "old.ipynb"), []byte(old), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		args        []string
		code        int
		file, kinds string
	}{
		{[]string{"run", paper, "-o", "paper.ipynb"}, 0, "paper.ipynb", "execute_result"},
		{[]string{"run", "old.ipynb", "-o", "old.ipynb"}, 1, "old.ipynb", "display_data error execute_result stream"},
		{nil, 0, "saved.ipynb", "execute_result"},
	} {
		cmd := exec.Command("wardrop", c.args...)
		cmd.Dir, cmd.Stdin = dir, strings.NewReader("1 + 1\n:save saved.ipynb\n")
		if out, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != c.code {
			t.Fatalf("wardrop %q: %v\n%s", c.args, cmd.ProcessState, out)
		}
		if out, err := exec.Command(python, "-c", validate, filepath.Join(dir, c.file)).CombinedOutput(); err != nil || !strings.Contains(string(out), c.kinds) {
			t.Errorf("%s: %v\n%s", c.file, err, out)
		}
	}
}
