package lower

import (
	"fmt"
	"go/constant"
	"go/types"
	"reflect"
	"unsafe"

	"golang.org/x/tools/go/ssa"

	"wardrop/interp/internal/machine"
	"wardrop/interp/internal/rtype"
)

// This file lowers slices, maps and channels. yaegi's v, ok := m[k] keeps the
// previous v on a miss, and nothing can interrupt its channel operations.

func (f *function) container(in ssa.Instruction) {
	switch in := in.(type) {
	case *ssa.Slice:
		f.slice(in)
	case *ssa.SliceToArrayPointer:
		length := f.typeOf(in).Elem().Len()
		f.mark()
		f.compiledCall(in, func(s machine.Slice) unsafe.Pointer { return machine.ArrayPointer(s, length) }, in.X)
	case *ssa.MakeSlice:
		f.makeSlice(in, in.Len, in.Cap)
	case *ssa.MakeMap:
		f.make(in, func(t reflect.Type, size []int) reflect.Value { return reflect.MakeMapWithSize(t, size[0]) }, in.Reserve)
	case *ssa.MakeChan:
		f.make(in, func(t reflect.Type, size []int) reflect.Value { return rtype.As(machine.MakeChan(t, size[0]), t) }, in.Size)
	case *ssa.Lookup:
		f.lookup(in)
	case *ssa.MapUpdate:
		f.mark()
		f.emit("%s[%s] = %s", f.named(in.Map), f.named(in.Key), f.named(in.Value))
	case *ssa.Range:
		f.hostedCall(in, func(args []reflect.Value) []reflect.Value { return values(machine.Range(args[0])) }, in.X)
	case *ssa.Next:
		f.next(in)
	case *ssa.Send:
		f.mark()
		args, params := f.arguments([]ssa.Value{in.Chan, in.X})
		f.emit("%s(frame, %s, %s)", f.hosted(func(args []reflect.Value) []reflect.Value {
			frameIn(args[0]).Send(args[1], args[2])
			return nil
		}, []reflect.Type{handleType, params[0], params[1]}), args[0], args[1])
	case *ssa.Select:
		f.selectStatement(in)
	default:
		panic(fmt.Sprintf("no lowering for %T", in))
	}
}

// sizes returns lengths or indexes as ints; one that is missing is zero.
func (f *function) sizes(operands ...ssa.Value) (args []string, params []reflect.Type) {
	for _, v := range operands {
		if params = append(params, intType); v == nil {
			args = append(args, f.integer(0))
		} else {
			args = append(args, f.asInt(v))
		}
	}
	return args, params
}

func (f *function) make(v ssa.Value, build func(reflect.Type, []int) reflect.Value, sizes ...ssa.Value) {
	t := f.typeOf(v)
	args, params := f.sizes(sizes...)
	f.mark()
	f.assignCall(v, f.hosted(func(args []reflect.Value) []reflect.Value {
		sizes := make([]int, len(args))
		for i, arg := range args {
			sizes[i] = int(arg.Int())
		}
		return []reflect.Value{build(t, sizes)}
	}, params, t), args...)
}

func (f *function) makeSlice(v, length, capacity ssa.Value) {
	f.make(v, func(t reflect.Type, size []int) reflect.Value { return machine.MakeSlice(t, size[0], size[1]) }, length, capacity)
}

func (f *function) slice(v *ssa.Slice) {
	if isMake(v.X) {
		capacity := v.X.Type().(*types.Pointer).Elem().(*types.Array).Len()
		f.makeSlice(v, v.High, ssa.NewConst(constant.MakeInt64(capacity), types.Typ[types.Int]))
		return
	}
	t := f.typeOf(v.X)
	if _, fresh := v.X.(*ssa.Alloc); fresh && v.Low == nil && v.High == nil && t.Elem().Size() <= large && f.typeOf(v).Name() == "" {
		f.assign(v, "(*%s)[:]", f.pointer(v.X)) // a literal or variadic arguments
		return
	}
	bounds := machine.Bounds{HasHigh: v.High != nil, HasMax: v.Max != nil, Array: t.Kind() == reflect.Pointer}
	var fn any
	var x string
	switch t.Kind() {
	case reflect.String:
		x, fn = f.operand(v.X), func(s string, low, high, _ int) string {
			if !bounds.HasHigh {
				high = len(s)
			}
			return s[low:high]
		}
	case reflect.Slice:
		bounds.Size = t.Elem().Size()
		x, fn = f.operand(v.X), bounds.Slice
	default:
		length := t.Elem().Len()
		bounds.Size = t.Elem().Elem().Size()
		x, fn = f.pointer(v.X), func(p unsafe.Pointer, low, high, limit int) machine.Slice {
			return bounds.Slice(machine.Slice{Data: p, Len: length, Cap: length}, low, high, limit)
		}
	}
	args, params := f.sizes(v.Low, v.High, v.Max)
	f.mark()
	f.assignCall(v, f.compiled(fn, append([]reflect.Type{t}, params...), f.typeOf(v)), append([]string{x}, args...)...)
}

func (f *function) lookup(v *ssa.Lookup) {
	if !is(v.Index.Type(), ^types.BasicInfo(0)) {
		f.mark() // the key may hold something that cannot be hashed
	}
	if !v.CommaOk {
		f.assign(v, "%s[%s]", f.named(v.X), f.named(v.Index))
		return
	}
	zero := reflect.Zero(f.typeOf(v.X).Elem())
	f.hostedCall(v, func(args []reflect.Value) []reflect.Value {
		if found := args[0].MapIndex(args[1]); found.IsValid() {
			return []reflect.Value{found, reflect.ValueOf(true)}
		}
		return []reflect.Value{zero, reflect.ValueOf(false)}
	}, v.X, v.Index)
}

func (f *function) next(v *ssa.Next) {
	results := f.resultTypes(v)
	f.hostedCall(v, func(args []reflect.Value) []reflect.Value {
		it := (*machine.Iterator)(args[0].UnsafePointer())
		var out []reflect.Value
		if v.IsString {
			out = values(it.NextRune())
		} else {
			out = values(it.NextEntry())
		}
		for i, t := range results {
			if !out[i].IsValid() || !out[i].Type().AssignableTo(t) { // there is none, or nothing reads it
				out[i] = reflect.Zero(t)
			}
		}
		return out
	}, v.Iter)
}

func (f *function) receive(v *ssa.UnOp) {
	results := f.resultTypes(v)
	f.mark()
	f.assignCall(v, f.hosted(func(args []reflect.Value) []reflect.Value {
		return values(frameIn(args[0]).Receive(args[1]))[:len(results)]
	}, []reflect.Type{handleType, f.typeOf(v.X)}, results...), frame, f.operand(v.X))
}

func (f *function) selectStatement(v *ssa.Select) {
	var operands []ssa.Value
	var sends []bool
	for _, state := range v.States {
		operands, sends = append(operands, state.Chan), append(sends, state.Send != nil)
		if state.Send != nil {
			operands = append(operands, state.Send)
		}
	}
	args, params := f.arguments(operands)
	results, blocking := f.resultTypes(v), v.Blocking
	f.mark()
	f.assignCall(v, f.hosted(func(args []reflect.Value) []reflect.Value {
		cases, rest := make([]reflect.SelectCase, len(sends)), args[1:]
		for i, isSend := range sends {
			if isSend {
				cases[i], rest = reflect.SelectCase{Dir: reflect.SelectSend, Chan: rest[0], Send: rest[1]}, rest[2:]
			} else {
				cases[i], rest = reflect.SelectCase{Dir: reflect.SelectRecv, Chan: rest[0]}, rest[1:]
			}
		}
		choice, received, ok := frameIn(args[0]).Select(cases, blocking)
		out := values(choice, ok)
		for i, isSend := range sends {
			if !isSend && i == choice {
				out = append(out, received)
			} else if !isSend {
				out = append(out, reflect.Zero(results[len(out)]))
			}
		}
		return out
	}, append([]reflect.Type{handleType}, params...), results...), append([]string{frame}, args...)...)
}
