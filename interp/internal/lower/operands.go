package lower

import (
	"fmt"
	"go/token"
	"reflect"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ssa"

	"wardrop/interp/internal/machine"
	"wardrop/interp/internal/rtype"
)

// This file gives values their text. Each goes through a variable of its exact
// type, which avoids yaegi's faults in nested expressions, tuple assignments and
// implicit conversions.

type temporary struct {
	name string
	typ  reflect.Type
}

func isName(operand string) bool { return token.IsIdentifier(operand) }

// declare returns a new variable.
func (f *function) declare(t reflect.Type) string {
	name := fmt.Sprint("v", len(f.variables))
	f.variables = append(f.variables, variable{name: name, typ: t})
	return name
}

// slot returns a variable's index in the frame.
func (f *function) slot(name string) int {
	i, err := strconv.Atoi(strings.TrimPrefix(name, "v"))
	if err != nil {
		panic(name + " is not a variable")
	}
	return i
}

// An input is an operand as compiled code finds it in a call's variables.
type input struct {
	slot  int
	fixed reflect.Value
}

func (f *function) input(v ssa.Value) input {
	text := f.operand(v)
	if !isName(text) {
		text = f.copied(text, f.typeOf(v))
	}
	return f.inputOf(text)
}

func (f *function) inputOf(name string) input {
	if isConstant(name) {
		constant := f.symbols.values[name]
		fixed := reflect.New(constant.Type()).Elem() // Frame.Call is quicker with a variable
		fixed.Set(constant)
		return input{fixed: fixed}
	}
	return input{slot: f.slot(name)}
}

func (in input) of(call *machine.Frame) reflect.Value {
	if in.fixed.IsValid() {
		return in.fixed
	}
	return call.Variables[in.slot]
}

// temporary returns a variable that is free again after the given instruction of this block.
func (f *function) temporary(t reflect.Type, end int) string {
	if end == beyond {
		return f.declare(t)
	}
	var name string
	if free := f.free[t]; len(free) > 0 {
		name, f.free[t] = free[len(free)-1], free[:len(free)-1]
	} else {
		name = f.declare(t)
	}
	f.releases[end] = append(f.releases[end], temporary{name, t})
	return name
}

// scratch returns a variable that lasts as long as the current instruction's text is needed.
func (f *function) scratch(t reflect.Type) string {
	if v, ok := f.block.code[f.current].(ssa.Value); ok && f.block.folded[v] {
		return f.temporary(t, f.block.end[v])
	}
	return f.temporary(t, f.current)
}

// zero returns a variable that is never assigned.
func (f *function) zero(t reflect.Type) string {
	if f.zeros[t] == "" {
		f.zeros[t] = f.declare(t)
	}
	return f.zeros[t]
}

func (f *function) integer(i int) string { return f.symbols.value(reflect.ValueOf(i)) }

// operand returns the text of a value: a constant, a variable or a place.
func (f *function) operand(v ssa.Value) string {
	if text := f.operands[v]; text != "" {
		return text
	}
	switch v := v.(type) {
	case *ssa.Const:
		if v.Value == nil {
			return f.zero(f.typeOf(v))
		}
		return f.symbols.value(constantOf(v.Value, f.typeOf(v)))
	case *ssa.Global:
		f.operands[v] = f.symbols.value(f.variable(v.Object()))
		return f.operands[v]
	case *ssa.Function:
		if f.isReplaceable(v) {
			return f.global(v, v.Object())
		}
		return f.symbols.value(f.funcValue(v))
	}
	if place := f.places[v]; place != "" {
		return f.copied("&"+place, f.typeOf(v))
	}
	panic(fmt.Sprintf("%s is used before it is made", v))
}

func (f *function) copied(text string, t reflect.Type) string {
	name := f.scratch(t)
	f.emit("%s = %s", name, text)
	return name
}

// named returns a variable that holds v. yaegi folds operations on constants by
// rules of its own, so one operand at least is always a variable.
func (f *function) named(v ssa.Value) string {
	text := f.operand(v)
	if isName(text) && !isConstant(text) {
		return text
	}
	return f.copied(text, f.typeOf(v))
}

// asInt returns an index or a length as a constant or a variable of type int.
func (f *function) asInt(v ssa.Value) string {
	if c, ok := v.(*ssa.Const); ok {
		return f.integer(int(c.Int64()))
	}
	if f.typeOf(v) == intType {
		return f.named(v)
	}
	return f.copied(fmt.Sprintf("%s(%s)", f.symbols.typ(intType), f.operand(v)), intType)
}

// assign makes v the value of an expression. If v is next stored in a
// variable, it goes there at once.
func (f *function) assign(v ssa.Value, format string, args ...any) {
	f.emit("%s = %s", f.destination(v), fmt.Sprintf(format, args...))
}

func (f *function) destination(v ssa.Value) string {
	if variable := f.block.storedAtOnce(v); variable != nil {
		f.operands[v] = f.place(variable)
	} else {
		f.operands[v] = f.temporary(f.typeOf(v), f.block.end[v])
	}
	return f.operands[v]
}

// assignCall makes v the results of a call.
func (f *function) assignCall(v ssa.Value, callee string, args ...string) {
	call := fmt.Sprintf("%s(%s)", callee, strings.Join(args, ", "))
	switch results := f.resultTypes(v); {
	case len(results) == 0:
		f.emit("%s", call)
	case len(results) == 1 && results[0].Kind() == reflect.Func:
		// yaegi swaps the variable for the result, so nothing else may be stored there.
		f.operands[v] = f.declare(results[0])
		f.emit("%s = %s", f.operands[v], call)
	default:
		f.emit("%s = %s", strings.Join(f.destinations(v), ", "), call)
	}
}

// destinations returns the variables for the results of a call.
func (f *function) destinations(v ssa.Value) []string {
	results := f.resultTypes(v)
	if len(results) == 1 {
		return []string{f.destination(v)}
	}
	for _, t := range results {
		f.tuples[v] = append(f.tuples[v], f.temporary(t, f.block.end[v]))
	}
	return f.tuples[v]
}

// compiled names a Go function as one whose types are laid out in the same way.
func (f *function) compiled(fn any, params []reflect.Type, results ...reflect.Type) string {
	return f.symbols.value(rtype.As(reflect.ValueOf(fn), reflect.FuncOf(params, results, false)))
}

// hosted names a function with the given body.
func (f *function) hosted(body rtype.Body, params []reflect.Type, results ...reflect.Type) string {
	return f.symbols.value(reflect.MakeFunc(reflect.FuncOf(params, results, false), body))
}

func (f *function) arguments(values []ssa.Value) (texts []string, types []reflect.Type) {
	for _, v := range values {
		texts, types = append(texts, f.operand(v)), append(types, f.typeOf(v))
	}
	return texts, types
}

// hostedCall makes v the results of body.
func (f *function) hostedCall(v ssa.Value, body rtype.Body, args ...ssa.Value) {
	texts, params := f.arguments(args)
	f.assignCall(v, f.hosted(body, params, f.resultTypes(v)...), texts...)
}

// compiledCall makes v the results of a Go function.
func (f *function) compiledCall(v ssa.Value, fn any, args ...ssa.Value) {
	texts, params := f.arguments(args)
	f.assignCall(v, f.compiled(fn, params, f.resultTypes(v)...), texts...)
}

func values(list ...any) []reflect.Value {
	out := make([]reflect.Value, len(list))
	for i, x := range list {
		var ok bool
		if out[i], ok = x.(reflect.Value); !ok {
			out[i] = reflect.ValueOf(x)
		}
	}
	return out
}
