package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// Go does not say whether x is read before or after the call in x + f(). go/ssa
// reads it before, and the compiler after. A notebook must give the compiler's
// numbers, so this file moves a statement's reads past its calls.

type orderer struct {
	cases     map[token.Pos]bool // the comparisons of switch statements, whose tag is read first
	namesakes map[token.Pos]bool
	out       []ssa.Instruction
	waiting   []ssa.Instruction
}

func newOrderer(fn *ssa.Function) *orderer {
	o := &orderer{cases: map[token.Pos]bool{}, namesakes: map[token.Pos]bool{}}
	if fn.Syntax() != nil {
		ast.Inspect(fn.Syntax(), func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.CaseClause:
				for _, e := range n.List {
					o.cases[e.Pos()] = true
				}
			case *ast.Ident:
				if slices.Contains(literalNames, n.Name) {
					o.namesakes[n.Pos()] = true
				}
			}
			return true
		})
	}
	return o
}

// order returns a block's instructions in the order in which the compiler runs them.
func (o *orderer) order(b *ssa.BasicBlock) []ssa.Instruction {
	o.out = nil
	for _, in := range b.Instrs {
		v, isValue := in.(ssa.Value)
		_, isCall := in.(*ssa.Call)
		_, isAlloc := in.(*ssa.Alloc)
		switch {
		case o.canWait(in):
			o.waiting = append(o.waiting, in)
			continue
		case isCall || isAlloc || isValue && len(*v.Referrers()) > 0:
			o.releaseFor(in)
		default:
			o.out, o.waiting = append(o.out, o.waiting...), nil
		}
		o.out = append(o.out, in)
	}
	return o.out
}

// releaseFor runs the waiting instructions that in needs.
func (o *orderer) releaseFor(in ssa.Instruction) {
	needed := map[ssa.Value]bool{}
	need := func(in ssa.Instruction) {
		for _, operand := range in.Operands(nil) {
			needed[*operand] = true
		}
	}
	need(in)
	start := len(o.out)
	var still []ssa.Instruction
	for _, w := range slices.Backward(o.waiting) {
		v, _ := w.(ssa.Value)
		if store, ok := w.(*ssa.Store); ok {
			v = root(store.Addr)
		}
		if needed[v] {
			need(w)
			o.out = append(o.out, w)
		} else {
			still = append(still, w)
		}
	}
	slices.Reverse(o.out[start:])
	slices.Reverse(still)
	o.waiting = still
}

func (o *orderer) canWait(in ssa.Instruction) bool {
	switch in := in.(type) {
	case *ssa.Store:
		return o.isLiteral(root(in.Addr))
	case *ssa.UnOp:
		if in.Op == token.ARROW {
			return false
		}
	case *ssa.Slice:
		if !o.isLiteral(in.X) {
			return false
		}
	case *ssa.Lookup:
		if in.CommaOk {
			return false
		}
	case *ssa.Convert:
		if _, toSlice := in.Type().Underlying().(*types.Slice); toSlice {
			return false
		}
	case *ssa.MakeInterface:
		if copiedEarly(in.X) {
			return false
		}
	case *ssa.BinOp, *ssa.Field, *ssa.FieldAddr, *ssa.Index, *ssa.IndexAddr, *ssa.ChangeType, *ssa.ChangeInterface:
	default:
		return false
	}
	users := *in.(ssa.Value).Referrers()
	return len(users) > 0 && !slices.ContainsFunc(users, func(user ssa.Instruction) bool {
		comparison, ok := user.(*ssa.BinOp)
		return user.Block() != in.Block() || ok && o.cases[user.Pos()] && comparison.X == in.(ssa.Value)
	})
}

// copiedEarly reports whether the compiler puts v in an interface by way of a
// copy, which it makes in its turn among the calls. It does so with a value that
// its quick conversions do not cover, unless that is part of something in memory.
func copiedEarly(v ssa.Value) bool {
	if load, ok := v.(*ssa.UnOp); ok && load.Op == token.MUL {
		switch x := load.X.(type) {
		case *ssa.Alloc:
		case *ssa.FreeVar:
		case *ssa.Global:
			// The variables of a cell's statements stand for the locals of a main function.
			if x.Object().Parent() == x.Object().Pkg().Scope() {
				return false
			}
		default:
			return false
		}
	}
	t := v.Type().Underlying()
	size := sizes.Sizeof(types.Default(t))
	switch t := t.(type) {
	case *types.Struct:
		return t.NumFields() > 1 && (size > 8 || size != sizes.Alignof(t))
	case *types.Array:
		return t.Len() > 1
	case *types.Basic:
		return size == 1 || t.Info()&types.IsComplex != 0
	}
	return false
}

var sizes = types.SizesFor("gc", "amd64")

// root returns the variable or pointer that an address is a part of.
func root(address ssa.Value) ssa.Value {
	for {
		switch a := address.(type) {
		case *ssa.FieldAddr:
			address = a.X
		case *ssa.IndexAddr:
			address = a.X
		default:
			return address
		}
	}
}

// isLiteral reports whether v is the storage of a composite literal or of
// variadic arguments, and not a variable that happens to have such a name.
func (o *orderer) isLiteral(v ssa.Value) bool {
	a, ok := v.(*ssa.Alloc)
	return ok && slices.Contains(literalNames, a.Comment) && !o.namesakes[a.Pos()]
}

var literalNames = []string{"complit", "slicelit", "varargs"}
