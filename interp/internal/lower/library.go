package lower

import (
	"fmt"
	"go/types"
	"log"
	"math/rand/v2"
	"reflect"
	"strings"
	"sync"
	"sync/atomic"

	"golang.org/x/tools/go/ssa"

	"wardrop/interp/internal/machine"
	"wardrop/interp/internal/rtype"
)

// This file finds the compiled functions that a script calls. It stands in for
// those that would end the process, and for generic ones, which exist in the
// binary only for the types that the binary uses.

// compiledFunc returns a function that is laid out like t.
func (u *unit) compiledFunc(fn *ssa.Function, t reflect.Type) reflect.Value {
	obj := fn.Object().(*types.Func).Origin()
	if standIn := u.standIn(obj.FullName()); standIn != nil {
		return reflect.ValueOf(standIn)
	}
	if fn.Origin() != nil {
		return u.generic(obj.FullName(), fn.TypeArgs(), t)
	}
	if fn.Signature.Recv() != nil {
		if method, ok := t.In(0).MethodByName(obj.Name()); ok {
			return method.Func
		}
	} else if value, ok := u.Importer.Value(obj); ok {
		return value
	}
	panic(refusal(obj.FullName() + " is not supported; run the program with go run"))
}

func (u *unit) standIn(name string) any {
	exit := func(code int) { u.machine.Halt(machine.Stop{Reason: machine.Exited, Code: code}) }
	fatal := func(l *log.Logger, text string) { l.Print(text); exit(1) }
	switch name {
	case "os.Exit":
		return exit
	case "log.Fatal":
		return func(v ...any) { fatal(log.Default(), fmt.Sprint(v...)) }
	case "log.Fatalf":
		return func(format string, v ...any) { fatal(log.Default(), fmt.Sprintf(format, v...)) }
	case "log.Fatalln":
		return func(v ...any) { fatal(log.Default(), fmt.Sprintln(v...)) }
	case "(*log.Logger).Fatal":
		return func(l *log.Logger, v ...any) { fatal(l, fmt.Sprint(v...)) }
	case "(*log.Logger).Fatalf":
		return func(l *log.Logger, format string, v ...any) { fatal(l, fmt.Sprintf(format, v...)) }
	case "(*log.Logger).Fatalln":
		return func(l *log.Logger, v ...any) { fatal(l, fmt.Sprintln(v...)) }
	case "runtime.Caller", "runtime.Callers", "runtime.FuncForPC":
		panic(refusal(name + " is not supported, since it would describe the interpreter; pass the name or the line yourself"))
	}
	return nil
}

func (u *unit) generic(name string, typeArgs []types.Type, t reflect.Type) reflect.Value {
	type list = []reflect.Value
	if method, ok := strings.CutPrefix(name, "(*sync/atomic.Pointer[T])."); ok {
		found, _ := reflect.TypeFor[*atomic.Pointer[byte]]().MethodByName(method)
		return found.Func
	}
	first := u.types.Of(typeArgs[0])
	switch name {
	case "errors.AsType":
		as := u.types.ErrorsAs(typeArgs[0])
		return reflect.MakeFunc(t, func(args list) list {
			err, _ := args[0].Interface().(error)
			target := reflect.New(first)
			return values(target.Elem(), as(err, target))
		})
	case "reflect.TypeFor":
		return reflect.ValueOf(func() reflect.Type { return first })
	case "reflect.TypeAssert":
		assert := u.types.Assert(typeArgs[0], true)
		return reflect.MakeFunc(t, func(args list) list {
			return assert(list{reflect.ValueOf(new(args[0].Interface().(reflect.Value).Interface())).Elem()})
		})
	case "sync.OnceValue", "sync.OnceValues":
		return reflect.MakeFunc(t, func(args list) list {
			once := sync.OnceValue(func() list { return args[0].Call(nil) })
			return list{reflect.MakeFunc(t.Out(0), func(list) list { return once() })}
		})
	case "math/rand/v2.N":
		return reflect.MakeFunc(t, func(args list) list {
			if args[0].CanInt() {
				return list{reflect.ValueOf(rand.N(args[0].Int())).Convert(first)}
			}
			return list{reflect.ValueOf(rand.N(args[0].Uint())).Convert(first)}
		})
	}
	panic(refusal("the generic function " + name + " is not supported; write your own version of it in a cell"))
}

// specialised returns a function for this one call, if it needs one: errors.As
// does not know that the versions of a script's type are one.
func (f *function) specialised(fn *ssa.Function, args []ssa.Value) reflect.Value {
	if obj, ok := fn.Object().(*types.Func); !ok || obj.FullName() != "errors.As" {
		return reflect.Value{}
	}
	boxed, ok := args[1].(*ssa.MakeInterface)
	if !ok {
		return reflect.Value{}
	}
	pointer, ok := boxed.X.Type().(*types.Pointer)
	errorType := types.Universe.Lookup("error").Type()
	if !ok || !f.types.IsScript(pointer) || !types.IsInterface(pointer.Elem()) && !types.AssignableTo(pointer.Elem(), errorType) {
		return reflect.Value{}
	}
	as, t := f.types.ErrorsAs(pointer.Elem()), f.types.Of(pointer)
	return reflect.ValueOf(func(err error, target any) bool { return as(err, rtype.As(reflect.ValueOf(target), t)) })
}
