package lower

import (
	"fmt"
	"go/types"
	"os"
	"reflect"
	"strings"
	"unsafe"

	"golang.org/x/tools/go/ssa"

	"wardrop/interp/internal/machine"
	"wardrop/interp/internal/rtype"
)

// This file lowers the built-in functions. yaegi lacks min, max and clear, and
// guesses whether the last argument of append is an element.

var harmlessBuiltins = []string{"append", "len", "cap", "copy", "real", "imag", "complex", "recover", "ssa:deferstack"}

// inlineBuiltin lowers the built-in calls that need no function, and reports whether v is one.
func (f *function) inlineBuiltin(v *ssa.Call, name string) bool {
	args := v.Call.Args
	switch name {
	case "len", "cap":
		f.assign(v, "%s(%s)", name, f.named(args[0]))
	case "append":
		store := soleElement(v)
		if store == nil {
			return false
		}
		f.assign(v, "append(%s, %s)", f.named(args[0]), f.operands[store.Addr])
	case "ssa:wrapnilchk":
		f.assign(v, "%s", f.pointer(args[0]))
	case "min", "max":
		t := f.typeOf(v)
		pair := machine.Extremes[t.Kind()]
		callee := f.compiled(map[string]any{"min": pair[0], "max": pair[1]}[name], []reflect.Type{t, t}, t)
		result := f.operand(args[0])
		for _, arg := range args[1:] {
			result = f.copied(fmt.Sprintf("%s(%s, %s)", callee, result, f.operand(arg)), t)
		}
		f.assign(v, "%s", result)
	default:
		return false
	}
	return true
}

func (f *function) builtin(b *ssa.Builtin, operands []ssa.Value) target {
	args, params := f.arguments(operands)
	results := f.types.Tuple(b.Type().(*types.Signature).Results())
	var fn any
	switch b.Name() {
	case "recover":
		fn, args, params = (*machine.Frame).Recover, []string{frame}, []reflect.Type{handleType}
	case "ssa:deferstack":
		fn, args, params = func(f *machine.Frame) *machine.Frame { return f }, []string{frame}, []reflect.Type{handleType}
	default:
		fn = builtinFunc(b.Name(), params, results)
	}
	t := reflect.FuncOf(params, results, false)
	if body, ok := fn.(rtype.Body); ok {
		return f.fixed(reflect.MakeFunc(t, body), args)
	}
	return f.fixed(rtype.As(reflect.ValueOf(fn), t), args)
}

// builtinFunc returns an rtype.Body, or a Go function whose types are laid out like the given ones.
func builtinFunc(name string, params, results []reflect.Type) any {
	type list = []reflect.Value
	switch name {
	case "append":
		if len(params) == 1 {
			return func(args list) list { return args }
		}
		if params[1].Kind() == reflect.String {
			return func(b []byte, s string) []byte { return append(b, s...) }
		}
		return func(args list) list { return list{machine.Append(args[0], args[1])} }
	case "copy":
		return func(args list) list { return values(reflect.Copy(args[0], args[1])) }
	case "close":
		return func(args list) list { args[0].Close(); return nil }
	case "clear":
		return func(args list) list { args[0].Clear(); return nil }
	case "delete":
		return func(args list) list { args[0].SetMapIndex(args[1], reflect.Value{}); return nil }
	case "panic":
		return machine.Raise
	case "print", "println":
		return func(args list) list { printBuiltin(args, name == "println"); return nil }
	case "real":
		return func(args list) list { return list{reflect.ValueOf(real(args[0].Complex())).Convert(results[0])} }
	case "imag":
		return func(args list) list { return list{reflect.ValueOf(imag(args[0].Complex())).Convert(results[0])} }
	case "complex":
		return func(args list) list {
			return list{reflect.ValueOf(complex(args[0].Float(), args[1].Float())).Convert(results[0])}
		}
	case "Sizeof": // it is not constant in a generic function
		return func(list) list { return values(params[0].Size()) }
	case "Alignof":
		return func(list) list { return values(uintptr(params[0].Align())) }
	case "Add":
		return func(args list) list {
			return values(unsafe.Add(args[0].UnsafePointer(), args[1].Convert(intType).Int()))
		}
	case "SliceData":
		return func(s machine.Slice) unsafe.Pointer { return s.Data }
	case "StringData":
		return func(s string) *byte { return unsafe.StringData(s) }
	case "String":
		return func(args list) list {
			return values(unsafe.String((*byte)(args[0].UnsafePointer()), args[1].Convert(intType).Int()))
		}
	case "Slice":
		return func(args list) list {
			return list{reflect.SliceAt(params[0].Elem(), args[0].UnsafePointer(), int(args[1].Convert(intType).Int()))}
		}
	}
	panic(refusal(fmt.Sprintf("this use of %s is not supported; use it outside a generic function", name)))
}

// printBuiltin writes to os.Stderr, where the runtime's print would bypass the session.
func printBuiltin(args []reflect.Value, line bool) {
	var parts []string
	for _, arg := range args {
		switch {
		case arg.CanInt():
			parts = append(parts, fmt.Sprint(arg.Int()))
		case arg.CanUint():
			parts = append(parts, fmt.Sprint(arg.Uint()))
		case arg.Kind() == reflect.String:
			parts = append(parts, arg.String())
		default:
			parts = append(parts, fmt.Sprint(arg))
		}
	}
	if line {
		fmt.Fprintln(os.Stderr, strings.Join(parts, " "))
	} else {
		fmt.Fprint(os.Stderr, strings.Join(parts, ""))
	}
}

// soleElement returns the store of x in append(s, x), if yaegi cannot mistake x
// for a slice. The array that go/ssa makes for it is then left out.
func soleElement(call ssa.Instruction) *ssa.Store {
	c, ok := call.(*ssa.Call)
	if !ok || c.Call.Value.Name() != "append" || len(c.Call.Args) != 2 {
		return nil
	}
	_, isBuiltin := c.Call.Value.(*ssa.Builtin)
	slice, ok := c.Call.Args[1].(*ssa.Slice)
	if !ok || !isBuiltin {
		return nil
	}
	array, ok := slice.X.(*ssa.Alloc)
	if !ok || array.Comment != "varargs" || slice.Pos().IsValid() || len(*array.Referrers()) != 2 {
		return nil
	}
	element := (*array.Referrers())[0].(*ssa.IndexAddr)
	store := (*element.Referrers())[0].(*ssa.Store)
	switch t := store.Val.Type().Underlying().(type) {
	case *types.Pointer, *types.Struct:
		if sizes.Sizeof(t) > 0 && sizes.Sizeof(t) <= large {
			return store
		}
	case *types.Basic:
		return store
	}
	return nil
}

// appendOf returns the append for which soleElement does away with an array, or
// with the address or the slice of one.
func appendOf(v ssa.Value) *ssa.Call {
	if slice, ok := v.(*ssa.Slice); ok {
		v = slice.X
	}
	array, ok := root(v).(*ssa.Alloc)
	if !ok || array.Comment != "varargs" || len(*array.Referrers()) != 2 {
		return nil
	}
	if slice, ok := (*array.Referrers())[1].(*ssa.Slice); ok && len(*slice.Referrers()) == 1 && soleElement((*slice.Referrers())[0]) != nil {
		return (*slice.Referrers())[0].(*ssa.Call)
	}
	return nil
}
