package progen

import (
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"os/exec"
	"testing"
)

func TestProgramsAreRepeatableAndWellTyped(t *testing.T) {
	if _, err := exec.LookPath("go"); err != nil {
		t.Skip("there is no go command to supply the types of imports")
	}
	config := types.Config{Importer: importer.Default()}
	for seed := range 200 {
		source := New(seed).Source()
		if source != New(seed).Source() {
			t.Fatalf("seed %d gave two programs", seed)
		}
		fset := token.NewFileSet()
		file, err := parser.ParseFile(fset, "main.go", source, 0)
		if err == nil {
			_, err = config.Check("main", fset, []*ast.File{file}, nil)
		}
		if err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}
