package lower

import (
	"go/token"
	"go/types"
	"math"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// Every statement and every variable costs yaegi time. A plan finds the
// instructions of a block that need neither: their text can stand where they
// are used, because nothing between can change what it means.
type plan struct {
	code   []ssa.Instruction
	index  map[ssa.Instruction]int
	folded map[ssa.Value]bool
	end    map[ssa.Value]int // the last instruction that needs the value
}

// beyond is the end of a value that another block needs.
const beyond = math.MaxInt

func (f *function) plan(code []ssa.Instruction) *plan {
	p := &plan{code, map[ssa.Instruction]int{}, map[ssa.Value]bool{}, map[ssa.Value]int{}}
	for i, in := range code {
		p.index[in] = i
	}
	for i, in := range slices.Backward(code) {
		v, ok := in.(ssa.Value)
		if !ok {
			continue
		}
		p.end[v] = i
		for _, user := range *v.Referrers() {
			end, here := p.index[user]
			if _, isPhi := user.(*ssa.Phi); !here || isPhi {
				end = beyond
			} else if u, ok := user.(ssa.Value); ok && p.folded[u] {
				end = p.end[u]
			}
			p.end[v] = max(p.end[v], end)
		}
		p.folded[v] = f.folds(p, v, i)
	}
	return p
}

func (f *function) folds(p *plan, v ssa.Value, i int) bool {
	users := *v.Referrers()
	if _, ok := v.(*ssa.Extract); ok {
		return true
	}
	if p.end[v] == beyond {
		return false
	}
	switch v := v.(type) {
	case *ssa.FieldAddr, *ssa.IndexAddr:
		return !f.isLarge(v) && !slices.ContainsFunc(users, func(user ssa.Instruction) bool { return !usesAsPlace(user, v) })
	case *ssa.UnOp:
		return v.Op == token.MUL && (isVariable(v.X) || len(users) == 1) && !p.changes(v.X, i+1, p.end[v])
	case *ssa.BinOp:
		_, branches := soleUser(v).(*ssa.If)
		branches = branches && p.end[v] == i+1
		store, stored := soleUser(v).(*ssa.Store)
		return branches && !types.IsInterface(v.X.Type()) || stored && !isVariable(store.Addr) && isArithmetic(v)
	}
	return false
}

func soleUser(v ssa.Value) ssa.Instruction {
	if users := *v.Referrers(); len(users) == 1 {
		return users[0]
	}
	return nil
}

// isArithmetic reports whether in is an operation on real numbers that cannot panic.
func isArithmetic(in ssa.Instruction) bool {
	op, ok := in.(*ssa.BinOp)
	return ok && is(op.Type(), types.IsInteger|types.IsFloat) &&
		(op.Op == token.ADD || op.Op == token.SUB || op.Op == token.MUL || op.Op == token.QUO && is(op.Type(), types.IsFloat))
}

// storedAtOnce returns the variable in which v can be made: the next
// instruction stores it there, and it stays for as long as v is needed.
func (p *plan) storedAtOnce(v ssa.Value) ssa.Value {
	next := p.index[v.(ssa.Instruction)] + 1
	store, ok := p.code[next].(*ssa.Store)
	if !ok || store.Val != v || !isVariable(store.Addr) || p.end[v] == beyond || p.changes(store.Addr, next+1, p.end[v]) {
		return nil
	}
	// The result of a call that was interrupted must not reach the session.
	if call, ok := v.(*ssa.Call); ok && isGlobal(store.Addr) && !isHarmless(&call.Call) {
		return nil
	}
	return store.Addr
}

func usesAsPlace(user ssa.Instruction, address ssa.Value) bool {
	switch user := user.(type) {
	case *ssa.UnOp, *ssa.FieldAddr, *ssa.IndexAddr:
		return true
	case *ssa.Store:
		return user.Val != address
	}
	return false
}

// isLocal reports whether v is the address of a variable that only its own function sees.
func isLocal(v ssa.Value) bool {
	a, ok := v.(*ssa.Alloc)
	return ok && !a.Heap
}

// isVariable reports whether v is the address of what is a variable to yaegi too.
func isVariable(v ssa.Value) bool { return isLocal(v) || isGlobal(v) }

// changes reports whether the instructions from first up to end may write at an address.
func (p *plan) changes(address ssa.Value, first, end int) bool {
	variable := root(address)
	return slices.ContainsFunc(p.code[first:max(first, end)], func(in ssa.Instruction) bool { return mayWrite(in, variable) })
}

// mayWrite reports whether an instruction may write within the root of an address.
func mayWrite(in ssa.Instruction, variable ssa.Value) bool {
	switch in := in.(type) {
	case *ssa.Store:
		target := root(in.Addr)
		return target == variable || !isLocal(variable) && !isLocal(target)
	case *ssa.Call:
		return !isLocal(variable) && !writesNothing(in)
	case *ssa.Go, *ssa.Select, *ssa.Send, *ssa.RunDefers:
		return !isLocal(variable)
	case *ssa.UnOp:
		return in.Op == token.ARROW && !isLocal(variable)
	}
	return false
}

// writesNothing reports whether a call is of len or of package math.
func writesNothing(call *ssa.Call) bool {
	_, isBuiltin := call.Call.Value.(*ssa.Builtin)
	return lengthOf(call) != nil || !isBuiltin && isHarmless(&call.Call)
}
