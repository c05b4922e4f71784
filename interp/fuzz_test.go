package interp

import (
	"go/token"
	"testing"

	"wardrop/interp/internal/check"
	"wardrop/interp/internal/lower"
	"wardrop/interp/internal/machine"
)

// Whatever is typed, and wherever the cursor is, a question gets an answer.
func FuzzQueries(f *testing.F) {
	for _, source := range []string{
		"solver.Stop{{Name: \"a\"}}.Optimum(1)", "import (\n\"fmt\"\n)\nfor i := range 3 { fmt.Println(i) }",
		"type T[X any] struct{ a X }\nfunc (t T[X]) m() { t.a }", "switch x := y.(type) { case int: x }", "`\"",
	} {
		for cursor := range len(source) + 1 {
			f.Add(source, cursor)
		}
	}
	fset := token.NewFileSet()
	e := &evaluator{scope: check.NewScope(fset, lower.NewProgram(fset, machine.New()).Importer)}
	f.Setenv("PATH", "") // no go doc
	f.Fuzz(func(t *testing.T, source string, cursor int) {
		cursor = clampCursor(source, cursor)
		Readiness(source)
		e.answer(query{source, cursor, true})
		if a := e.answer(query{source, cursor, false}); a.Start < 0 || a.Start > cursor {
			t.Errorf("completion starts at %d, with the cursor at %d", a.Start, cursor)
		}
	})
}
