package lower

import (
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A check costs yaegi several times as much as the operation that it guards.
// This file finds the checks that are known to pass. Package reflect checks
// an index again, so a mistake about one could change only the wording of a panic.

// A fact is the values of a check that has passed earlier in the block.
type fact []ssa.Value

// knows reports whether one of the last few facts is about the same values.
func (f *function) knows(facts []fact, about ...ssa.Value) bool {
	return slices.ContainsFunc(facts[max(len(facts)-16, 0):], func(known fact) bool { return slices.EqualFunc(known, about, f.same) })
}

// same reports whether two values are equal, being loads of one variable with no write between.
func (f *function) same(a, b ssa.Value) bool {
	address := loaded(a)
	if a == b || address == nil || address != loaded(b) {
		return a == b
	}
	i, here := f.block.index[a.(*ssa.UnOp)]
	j, too := f.block.index[b.(*ssa.UnOp)]
	return here && too && !mayReplace(f.block.code[min(i, j):max(i, j)], address)
}

// mayReplace is plan.changes, except that it takes the store of a number to leave
// slices and pointers alone. Package unsafe can make that false, so it may
// decide only about checks, and never about when a value is read.
func mayReplace(code []ssa.Instruction, address ssa.Value) bool {
	variable, isReference := root(address), false
	switch address.Type().Underlying().(*types.Pointer).Elem().Underlying().(type) {
	case *types.Slice, *types.Pointer:
		isReference = true
	}
	return slices.ContainsFunc(code, func(in ssa.Instruction) bool {
		if store, ok := in.(*ssa.Store); ok && isReference && is(store.Val.Type(), types.IsNumeric) {
			return false
		}
		return mayWrite(in, variable)
	})
}

// isRangeIndex reports whether an index is the hidden counter of a range, which is in bounds.
func isRangeIndex(index ssa.Value) bool {
	counter, ok := loaded(index).(*ssa.Alloc)
	return ok && counter.Comment == "rangeindex" && !counter.Pos().IsValid()
}

// onlyGrows reports whether a value is made of counts, which only an overflow
// could make negative.
func onlyGrows(v ssa.Value, seen map[ssa.Value]bool) bool {
	switch v := v.(type) {
	case *ssa.Const:
		return v.Value != nil && v.Value.Kind() == constant.Int && constant.Sign(v.Value) >= 0
	case *ssa.BinOp:
		return v.Op == token.ADD && onlyGrows(v.X, seen) && onlyGrows(v.Y, seen)
	case *ssa.UnOp:
		if v.Op != token.MUL || !isLocal(v.X) {
			return false
		}
		if seen[v.X] || isRangeIndex(v) {
			return true
		}
		seen[v.X] = true
		return !slices.ContainsFunc(*v.X.Referrers(), func(user ssa.Instruction) bool {
			store, ok := user.(*ssa.Store)
			return ok && !onlyGrows(store.Val, seen)
		})
	}
	return false
}

// loaded returns the address that v is loaded from, if it is a load.
func loaded(v ssa.Value) ssa.Value {
	if load, ok := v.(*ssa.UnOp); ok && load.Op == token.MUL {
		return load.X
	}
	return nil
}

// lengthOf returns x, if v is len(x).
func lengthOf(v ssa.Value) ssa.Value {
	if call, ok := v.(*ssa.Call); ok {
		if builtin, ok := call.Call.Value.(*ssa.Builtin); ok && builtin.Name() == "len" {
			return call.Call.Args[0]
		}
	}
	return nil
}

// loopBounds reports whether the block is the body of for i < len(x), or of
// for i := range x, in which x[i] needs no check until one of them changes.
func (f *function) loopBounds(x, index ssa.Value) bool {
	body, slice, counter := f.block.code[0].Block(), loaded(x), loaded(index)
	if len(body.Preds) != 1 || body.Preds[0].Succs[0] != body || slice == nil || !isLocal(counter) {
		return false
	}
	head := body.Preds[0]
	branch, ok := head.Instrs[len(head.Instrs)-1].(*ssa.If)
	if !ok {
		return false
	}
	test, ok := branch.Cond.(*ssa.BinOp)
	if !ok || test.Op != token.LSS || loaded(lengthOf(test.Y)) != slice || mayReplace(f.block.code[:f.current], slice) {
		return false
	}
	if body.Comment == "for.body" {
		return loaded(test.X) == counter && onlyGrows(index, map[ssa.Value]bool{}) && !f.block.changes(counter, 0, f.current)
	}
	// A range reads x once, so x must stay as it is throughout, and so must i.
	return body.Comment == "rangeindex.body" && isVariable(slice) && counter.(*ssa.Alloc).Block() == body &&
		counterOf(counter.(*ssa.Alloc)) != nil && !writtenFrom(body, slice)
}

// writtenFrom reports whether a block, or one that it dominates, may write at an address.
func writtenFrom(b *ssa.BasicBlock, address ssa.Value) bool {
	return mayReplace(b.Instrs, address) ||
		slices.ContainsFunc(b.Dominees(), func(next *ssa.BasicBlock) bool { return writtenFrom(next, address) })
}

// counterOf returns the hidden counter of a range, if v is the variable that the
// range declares for it and nothing else assigns. The counter can then serve as v.
func counterOf(v *ssa.Alloc) ssa.Value {
	if kind := v.Block().Comment; v.Heap || kind != "rangeindex.body" && kind != "rangeint.body" {
		return nil
	}
	var counter ssa.Value
	for _, user := range *v.Referrers() {
		if store, ok := user.(*ssa.Store); ok {
			if counter != nil || store.Block() != v.Block() || !isCounter(store.Val) {
				return nil
			}
			counter = loaded(store.Val)
		}
	}
	return counter
}

// isCounter reports whether v is the hidden counter of a range over a slice or an integer.
func isCounter(v ssa.Value) bool {
	counter, ok := loaded(v).(*ssa.Alloc)
	return isRangeIndex(v) || ok && counter.Comment == "rangeint.iter"
}
