package lower

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"wardrop/interp/internal/machine"
	"wardrop/interp/internal/rtype"
)

// This file lowers calls. Every function value is a real Go function, and a
// closure holds pointers to its variables. yaegi's own closures share one frame,
// so that all the models made in a loop get the last parameter.

// A target is a function and its arguments, ready to call.
type target struct {
	callee string
	typ    reflect.Type
	args   []string
}

func (f *function) target(c *ssa.CallCommon) target {
	if builtin, ok := c.Value.(*ssa.Builtin); ok {
		return f.builtin(builtin, c.Args)
	}
	if c.IsInvoke() {
		args, params := f.arguments(c.Args)
		t := reflect.FuncOf(append([]reflect.Type{f.typeOf(c.Value)}, params...), f.types.Tuple(c.Signature().Results()), false)
		return f.fixed(reflect.MakeFunc(t, f.types.Invoke(c.Method, t)), append([]string{f.pointer(c.Value)}, args...))
	}
	args, _ := f.arguments(c.Args)
	if fn, ok := c.Value.(*ssa.Function); ok && !f.isReplaceable(fn) {
		value := f.specialised(fn, c.Args)
		if !value.IsValid() {
			value = f.funcValue(fn)
		}
		return f.fixed(rtype.As(value, f.flatType(fn.Signature, false)), args)
	}
	return target{f.named(c.Value), f.typeOf(c.Value), args}
}

func (f *function) fixed(fn reflect.Value, args []string) target {
	return target{f.symbols.value(fn), fn.Type(), args}
}

func (f *function) call(v *ssa.Call) {
	c := &v.Call
	name, isBuiltin := c.Value.(*ssa.Builtin)
	if isBuiltin && f.inlineBuiltin(v, name.Name()) {
		return
	}
	fn := c.StaticCallee()
	if !isBuiltin && !c.IsInvoke() && (fn == nil || f.isScript(fn)) {
		f.callValue(v)
		return
	}
	t := f.target(c)
	harmless := isHarmless(c)
	if !harmless {
		f.mark()
	}
	f.assignCall(v, t.callee, t.args...)
	// Compiled code may return long after its cell was stopped.
	if !harmless && !isBuiltin {
		f.marked = nil
		f.mark()
	}
}

// isHarmless reports whether a call can neither panic nor take long.
func isHarmless(c *ssa.CallCommon) bool {
	if builtin, ok := c.Value.(*ssa.Builtin); ok {
		return slices.Contains(harmlessBuiltins, builtin.Name())
	}
	fn := c.StaticCallee()
	return fn != nil && fn.Pkg != nil && fn.Pkg.Pkg.Path() == "math"
}

// callValue lowers the call of a function that may be a script's.
func (f *function) callValue(v *ssa.Call) {
	callee, site := f.input(v.Call.Value), f.site()
	flat := f.flatType(v.Call.Signature(), false)
	var inputs []input
	for _, arg := range v.Call.Args {
		inputs = append(inputs, f.input(arg))
	}
	var outputs []int
	for _, name := range f.destinations(v) {
		outputs = append(outputs, f.slot(name))
	}
	f.marked = site
	f.do(func(call *machine.Frame) {
		args := make([]reflect.Value, len(inputs))
		for i, in := range inputs {
			args[i] = in.of(call)
		}
		for i, result := range call.Call(site, callee.of(call), flat, args) {
			call.Variables[outputs[i]].Set(result)
		}
	})
}

// later passes a call that is yet to be made, with its arguments as they are now.
func (f *function) later(c *ssa.CallCommon, owner string, ownerType reflect.Type, keep func(owner, callee reflect.Value, call func())) {
	t := f.target(c)
	params := slices.AppendSeq([]reflect.Type{ownerType, t.typ}, t.typ.Ins())
	callee := f.hosted(func(args []reflect.Value) []reflect.Value {
		keep(args[0], args[1], func() {
			if args[1].IsNil() {
				rtype.PanicNil()
			}
			rtype.Call(args[1], args[2:])
		})
		return nil
	}, params)
	f.emit("%s(%s)", callee, strings.Join(append([]string{owner, t.callee}, t.args...), ", "))
}

func (f *function) goStatement(in *ssa.Go) {
	m, site := f.machine, f.site()
	f.mark()
	f.later(&in.Call, frame, handleType, func(_, _ reflect.Value, call func()) { m.Go(site, call) })
}

func (f *function) deferStatement(in *ssa.Defer) {
	owner, t := frame, handleType
	if in.DeferStack != nil { // in the body of a range over a function, it is the outer function's
		owner, t = f.operand(in.DeferStack), f.typeOf(in.DeferStack)
	}
	f.later(&in.Call, owner, t, func(owner, callee reflect.Value, call func()) { frameIn(owner).Defer(callee, call) })
}

func (f *function) makeClosure(v *ssa.MakeClosure) {
	fn, t := f.script(v.Fn.(*ssa.Function)), f.typeOf(v)
	if len(v.Bindings) > 100 { // they are passed as arguments, of which package reflect allows 128
		panic(refusal(fmt.Sprintf("a func literal that uses %d outer variables is not supported; gather them in a struct", len(v.Bindings))))
	}
	f.hostedCall(v, func(captured []reflect.Value) []reflect.Value { return []reflect.Value{fn.Value(t, captured)} }, v.Bindings...)
}
