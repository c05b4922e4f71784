package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// Go does not say whether x is read before or after the call in x + f(). go/ssa
// reads it before, and the compiler after. A notebook must give the compiler's
// numbers, so this file moves a statement's reads past its calls.

type orderer struct {
	cases     map[token.Pos]bool // the comparisons of switch statements, whose tag is read first
	namesakes map[token.Pos]bool
	converted map[token.Pos]bool
	brackets  map[token.Pos]token.Pos // where each index ends, by where it begins
	out       []ssa.Instruction
	waiting   []ssa.Instruction
	carried   map[*ssa.BasicBlock][]ssa.Instruction // what still waits after an && or ||
}

func newOrderer(fn *ssa.Function, converted map[token.Pos]bool) *orderer {
	o := &orderer{cases: map[token.Pos]bool{}, namesakes: map[token.Pos]bool{}, carried: map[*ssa.BasicBlock][]ssa.Instruction{}}
	o.brackets, o.converted = map[token.Pos]token.Pos{}, converted
	if fn.Syntax() != nil {
		ast.Inspect(fn.Syntax(), func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.CaseClause:
				for _, e := range n.List {
					o.cases[e.Pos()] = true
				}
			case *ast.IndexExpr:
				o.brackets[n.Lbrack] = n.Rbrack
			case *ast.Ident:
				if slices.Contains(literalNames, n.Name) || n.Name == "new" {
					o.namesakes[n.Pos()] = true
				}
			}
			return true
		})
	}
	return o
}

// order returns a block's instructions in the order in which the compiler runs them.
// Some may come from a block that dominates it, which must be ordered first.
func (o *orderer) order(b *ssa.BasicBlock) []ssa.Instruction {
	o.out, o.waiting = nil, o.carried[b]
	for _, in := range o.operandsBeforeIndexes(b) {
		v, isValue := in.(ssa.Value)
		_, isCall := in.(*ssa.Call)
		_, isAlloc := in.(*ssa.Alloc)
		switch {
		case o.canWait(in):
			o.waiting = append(o.waiting, in)
			o.copyEarly(in)
			continue
		case in == b.Instrs[len(b.Instrs)-1] && continuation(b) != nil:
			o.releaseFor(in)
			o.carried[continuation(b)] = o.waiting
		case isCall || isAlloc || o.fillsNewValue(in) || isValue && len(*v.Referrers()) > 0:
			o.releaseFor(in)
		default:
			o.out, o.waiting = append(o.out, o.waiting...), nil
		}
		o.out = append(o.out, in)
	}
	return o.out
}

// operandsBeforeIndexes mends an order that Go does specify: in f()[g()], where f
// returns an array or a string, go/ssa calls g first.
func (o *orderer) operandsBeforeIndexes(b *ssa.BasicBlock) []ssa.Instruction {
	code := slices.Clone(b.Instrs)
	for end := range code {
		v, ok := code[end].(*ssa.Index)
		if !ok || !v.Pos().IsValid() {
			continue
		}
		index, _ := v.Index.(ssa.Instruction)
		operand, _ := v.X.(ssa.Instruction)
		middle := slices.Index(code[:end], index) + 1
		if middle == 0 || !slices.Contains(code[middle:end], operand) {
			continue
		}
		start := middle
		closing, known := o.brackets[v.Pos()] // not for the initial values of globals
		for i, in := range slices.Backward(code[:middle]) {
			_, isPhi := in.(*ssa.Phi)
			store, isStore := in.(*ssa.Store)
			if isPhi || isStore && isGlobal(root(store.Addr)) || in.Pos().IsValid() && (in.Pos() < v.Pos() || known && in.Pos() > closing) {
				break
			}
			if in.Pos().IsValid() {
				start = i
			}
		}
		copy(code[start:], slices.Concat(code[middle:end], code[start:middle]))
	}
	return code
}

func isGlobal(v ssa.Value) bool {
	_, ok := v.(*ssa.Global)
	return ok
}

// continuation returns the block in which b's statement goes on, if b ends at
// an && or || whose value is used.
func continuation(b *ssa.BasicBlock) *ssa.BasicBlock {
	for _, next := range b.Dominees() {
		if next.Comment == "binop.done" {
			return next
		}
	}
	return nil
}

// continues reports whether b is first, or a continuation of it.
func continues(b, first *ssa.BasicBlock) bool {
	for first != nil && first != b {
		first = continuation(first)
	}
	return first != nil
}

// fillsNewValue reports whether in is part of a map literal or of new(x), and so
// is not the assignment that ends a statement.
func (o *orderer) fillsNewValue(in ssa.Instruction) bool {
	switch in := in.(type) {
	case *ssa.MapUpdate:
		_, ok := in.Map.(*ssa.MakeMap)
		return ok
	case *ssa.Store:
		a, ok := in.Addr.(*ssa.Alloc)
		return ok && a.Comment == "new" && !o.namesakes[a.Pos()]
	}
	return false
}

// releaseFor runs the waiting instructions that in needs.
func (o *orderer) releaseFor(in ssa.Instruction) {
	var needed []ssa.Value
	for _, operand := range in.Operands(nil) {
		needed = append(needed, *operand)
	}
	o.release(needed...)
}

// release runs the waiting instructions that make some values.
func (o *orderer) release(values ...ssa.Value) {
	needed := map[ssa.Value]bool{}
	for _, v := range values {
		needed[v] = v != nil
	}
	need := func(in ssa.Instruction) {
		for _, operand := range in.Operands(nil) {
			needed[*operand] = true
		}
	}
	start := len(o.out)
	var still []ssa.Instruction
	for _, w := range slices.Backward(o.waiting) {
		v, _ := w.(ssa.Value)
		if store, ok := w.(*ssa.Store); ok {
			v = root(store.Addr)
		} else if isNilCheck(w) {
			v = w.(*ssa.UnOp).X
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
		if isNilCheck(in) {
			return slices.ContainsFunc(o.waiting, func(w ssa.Instruction) bool { return any(w) == in.X })
		}
	case *ssa.MakeClosure:
		if !strings.HasSuffix(in.Fn.Name(), "$bound") {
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
	case *ssa.TypeAssert:
		if in.CommaOk || !isPointerShaped(in.AssertedType) {
			return false
		}
	case *ssa.MakeInterface, *ssa.SliceToArrayPointer, *ssa.BinOp, *ssa.Field, *ssa.FieldAddr, *ssa.Index, *ssa.IndexAddr, *ssa.ChangeType, *ssa.ChangeInterface:
	default:
		return false
	}
	users := *in.(ssa.Value).Referrers()
	return len(users) > 0 && !slices.ContainsFunc(users, func(user ssa.Instruction) bool {
		comparison, ok := user.(*ssa.BinOp)
		_, isPhi := user.(*ssa.Phi)
		_, isSelect := user.(*ssa.Select) // each case's operands are complete before the next begins
		return isPhi || isSelect || !continues(user.Block(), in.Block()) || ok && o.cases[user.Pos()] && comparison.X == in.(ssa.Value)
	})
}

// isNilCheck reports whether in is the unused load that go/ssa makes for &*p.
func isNilCheck(in ssa.Instruction) bool {
	load, ok := in.(*ssa.UnOp)
	return ok && load.Op == token.MUL && len(*load.Referrers()) == 0 && load.X.Referrers() != nil && len(*load.X.Referrers()) > 1
}

// copyEarly runs what the compiler does not put off. Where its run-time support
// takes a value by address, it copies one that has none in its turn among the calls.
func (o *orderer) copyEarly(in ssa.Instruction) {
	v, ok := in.(ssa.Value)
	if !ok {
		return
	}
	if comparison, ok := v.(*ssa.BinOp); ok {
		switch comparison.X.Type().Underlying().(type) {
		case *types.Struct, *types.Array:
			o.fixAddress(comparison.X)
			o.fixAddress(comparison.Y)
		}
	}
	for _, user := range *v.Referrers() {
		var byAddress bool
		switch user := user.(type) {
		case *ssa.MakeInterface:
			byAddress = isBoxedByAddress(v.Type())
		case *ssa.Lookup:
			byAddress = user.Index == v && isKeyByAddress(user.X.Type())
		case *ssa.MapUpdate:
			byAddress = user.Key == v && isKeyByAddress(user.Map.Type())
		}
		if byAddress {
			o.fixAddress(v)
		}
	}
}

// fixAddress copies v, unless it already has an address.
func (o *orderer) fixAddress(v ssa.Value) {
	if load, ok := v.(*ssa.UnOp); !ok || load.Op != token.MUL || o.isLiteral(load.X) || isArrayConversion(load) || o.converted[load.Pos()] {
		o.release(v)
	}
}

// noteConversions notes the loads that a file converts to a type that they may
// have already, as +x does too. go/ssa drops that, but the result has no address.
func noteConversions(file *ast.File, info *types.Info, converted map[token.Pos]bool) {
	for n := range ast.Preorder(file) {
		switch operand := ast.Unparen(convertedBy(n, info)).(type) {
		case *ast.Ident, *ast.StarExpr:
			converted[operand.Pos()] = true
		case *ast.SelectorExpr:
			converted[operand.Sel.Pos()] = true
		case *ast.IndexExpr:
			converted[operand.Lbrack] = true
		}
	}
}

// convertedBy returns the operand of +x, or of a conversion that does not box it, or nil.
func convertedBy(n ast.Node, info *types.Info) ast.Expr {
	switch n := n.(type) {
	case *ast.UnaryExpr:
		if n.Op == token.ADD {
			return n.X
		}
	case *ast.CallExpr:
		to := info.TypeOf(n)
		if info.Types[n.Fun].IsType() && (!types.IsInterface(to) || isTypeParam(to) || types.Identical(to, info.TypeOf(n.Args[0]))) {
			return n.Args[0]
		}
	}
	return nil
}

func isTypeParam(t types.Type) bool {
	_, ok := types.Unalias(t).(*types.TypeParam)
	return ok
}

// isArrayConversion reports whether a load is go/ssa's way to write [n]T(slice).
func isArrayConversion(load *ssa.UnOp) bool {
	pointer, ok := load.X.(*ssa.SliceToArrayPointer)
	return ok && !pointer.Pos().IsValid()
}

// isBoxedByAddress reports whether the compiler has no quick way to put a t in an interface.
func isBoxedByAddress(t types.Type) bool {
	switch u := types.Default(t).Underlying().(type) {
	case *types.Slice:
		return false
	case *types.Basic:
		if u.Info()&types.IsString != 0 {
			return false
		}
	case *types.Struct:
		if u.NumFields() == 1 {
			return isBoxedByAddress(u.Field(0).Type())
		}
	case *types.Array:
		if u.Len() == 1 {
			return isBoxedByAddress(u.Elem())
		}
	}
	size := sizes.Sizeof(types.Default(t))
	return isPointerShaped(t) || size == 1 || size != sizes.Alignof(types.Default(t))
}

// isKeyByAddress reports whether the compiler has no quick way to index a map of type t.
func isKeyByAddress(t types.Type) bool {
	m, ok := t.Underlying().(*types.Map)
	if !ok {
		return false
	}
	key, isBasic := m.Key().Underlying().(*types.Basic)
	quick := isPointerShaped(m.Key()) ||
		isBasic && (key.Info()&types.IsString != 0 || key.Info()&types.IsInteger != 0 && sizes.Sizeof(key) >= 4)
	return !quick || sizes.Sizeof(m.Elem()) > 128
}

func isPointerShaped(t types.Type) bool {
	switch t.Underlying().(type) {
	case *types.Pointer, *types.Map, *types.Chan, *types.Signature:
		return true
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
