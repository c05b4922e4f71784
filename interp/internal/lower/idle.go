package lower

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"
)

// isIdle reports whether an instruction is to be left out: it serves deferred
// calls and there are none, or it does something that compiled Go does not.
func (f *function) isIdle(in ssa.Instruction) bool {
	defers := f.fn.Recover != nil
	switch in := in.(type) {
	case *ssa.RunDefers:
		return !defers
	case *ssa.Call:
		return !defers && in.Call.Value.Name() == "ssa:deferstack"
	case *ssa.Store:
		call, ok := in.Val.(*ssa.Call)
		return ok && f.isIdle(call) || isBlankField(in.Addr)
	case *ssa.Alloc:
		return !defers && in.Comment == "defer$stack" || isMake(in) || appendOf(in) != nil
	case *ssa.IndexAddr, *ssa.Slice:
		return appendOf(in.(ssa.Value)) != nil
	case *ssa.UnOp:
		_, isArray := in.Type().Underlying().(*types.Array)
		return isArray && len(*in.Referrers()) == 0 && f.isRangedOver(in)
	}
	return false
}

func isBlankField(address ssa.Value) bool {
	field, ok := address.(*ssa.FieldAddr)
	return ok && field.X.Type().Underlying().(*types.Pointer).Elem().Underlying().(*types.Struct).Field(field.Field).Name() == "_"
}

// isMake reports whether v is the array that go/ssa puts for make with a constant capacity.
func isMake(v ssa.Value) bool {
	a, ok := v.(*ssa.Alloc)
	if !ok || a.Comment != "makeslice" || len(*a.Referrers()) != 1 {
		return false
	}
	slice, ok := (*a.Referrers())[0].(*ssa.Slice)
	return ok && slice.Pos() == a.Pos()
}

// isRangedOver reports whether a load is the *p of range *p, for which p may be nil.
func (f *function) isRangedOver(load *ssa.UnOp) (found bool) {
	if f.fn.Syntax() == nil {
		return false
	}
	ast.Inspect(f.fn.Syntax(), func(n ast.Node) bool {
		if loop, ok := n.(*ast.RangeStmt); ok {
			star, ok := ast.Unparen(loop.X).(*ast.StarExpr)
			found = found || ok && star.Pos() == load.Pos() && !hasEffects(star)
		}
		return !found
	})
	return found
}

// hasEffects reports whether e calls or receives, in which case Go evaluates it.
func hasEffects(e ast.Expr) bool {
	for n := range ast.Preorder(e) {
		_, isCall := n.(*ast.CallExpr)
		if unary, ok := n.(*ast.UnaryExpr); isCall || ok && unary.Op == token.ARROW {
			return true
		}
	}
	return false
}
