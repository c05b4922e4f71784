package interp

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"strconv"

	"wardrop/interp/internal/check"
	"wardrop/stdlib"
)

// A Variable is a variable or a constant that a cell declares at its top level.
type Variable struct {
	Name    string
	Type    string // as the cell would write it
	Basic   string // the underlying type, of an element if List is set: "float64", "time.Duration"; empty if that is not basic
	List    bool   // whether it is a slice
	Typed   bool   // whether a literal put for its value takes its type without a conversion
	Value   string // if it is constant, as text with no quotes
	Known   bool   // whether it is
	Comment string // beside or above it

	// Its value is Source[Start:End]. That is empty, and follows the type, for a var with none.
	Start, End int
}

// newScope returns a scope for questions that run nothing.
func newScope() *check.Scope {
	fset := token.NewFileSet()
	return check.NewScope(fset, stdlib.NewImporter(fset, func(*types.Package, []*ast.File, *types.Info) {}))
}

// Variables lists what each of the cells declares, without running them. The
// error is an [*Error] for the first that does not compile.
func Variables(cells []Cell) ([][]Variable, error) {
	e := &evaluator{scope: newScope()}
	found := make([][]Variable, len(cells))
	for i, cell := range cells {
		declarations, problems := e.scope.Declare(cell.File, max(cell.Line, 1), cell.Source)
		if problems != nil {
			return nil, e.compileError(cell, problems)
		}
		for _, d := range declarations {
			found[i] = append(found[i], variableOf(d))
		}
	}
	return found, nil
}

func variableOf(d check.Declaration) Variable {
	t := types.Default(d.Object.Type())
	v := Variable{Name: d.Object.Name(), Type: types.TypeString(t, seenFrom(nil)), Comment: d.Comment, Start: d.Start, End: d.End}
	v.Typed = d.Typed || v.Type == "int" || v.Type == "float64" || v.Type == "string" || v.Type == "bool"
	if slice, ok := t.Underlying().(*types.Slice); ok {
		t, v.List = slice.Elem(), true
	}
	basic, ok := t.Underlying().(*types.Basic)
	if !ok {
		return v
	}
	if v.Basic = types.Typ[basic.Kind()].Name(); t.String() == "time.Duration" {
		v.Basic = "time.Duration"
	}
	switch v.Known = d.Value != nil; {
	case !v.Known:
	case basic.Info()&types.IsString != 0:
		v.Value = constant.StringVal(d.Value)
	case basic.Info()&types.IsFloat != 0:
		f, _ := constant.Float64Val(d.Value)
		v.Value = strconv.FormatFloat(f, 'g', -1, map[bool]int{true: 32, false: 64}[basic.Kind() == types.Float32])
	default:
		v.Value = d.Value.ExactString()
	}
	return v
}
