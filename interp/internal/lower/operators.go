package lower

import (
	"fmt"
	"go/constant"
	"go/token"
	"go/types"
	"reflect"

	"golang.org/x/tools/go/ssa"

	"wardrop/interp/internal/machine"
	"wardrop/interp/internal/rtype"
)

// This file lowers operators and conversions. A result always goes to a
// variable of its own type: given -x for an interface, yaegi ends the function.

func (f *function) unary(v *ssa.UnOp) {
	switch v.Op {
	case token.MUL:
		f.load(v)
	case token.ARROW:
		f.receive(v)
	default:
		f.assign(v, "%s%s", v.Op, f.named(v.X))
	}
}

func is(t types.Type, info types.BasicInfo) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&info != 0
}

func isNil(v ssa.Value) bool {
	c, ok := v.(*ssa.Const)
	return ok && c.IsNil()
}

func (f *function) binary(v *ssa.BinOp) {
	var x, y string
	switch {
	case isNil(v.Y):
		x, y = f.named(v.X), "nil"
	case isNil(v.X):
		x, y = f.named(v.Y), "nil"
	case types.IsInterface(v.X.Type()):
		f.mark()
		texts, params := f.arguments([]ssa.Value{v.X, v.Y})
		x = f.copied(fmt.Sprintf("%s(%s, %s)", f.hosted(f.types.Equal, params, boolType), texts[0], texts[1]), boolType)
		y = f.symbols.value(reflect.ValueOf(true))
	default:
		x, y = f.operand(v.X), f.rightOperand(v)
		if t, other := f.typeOf(v.X), f.typeOf(v.Y); t != other && (v.Op == token.EQL || v.Op == token.NEQ) { // one is named, or has a direction
			y = f.copied(fmt.Sprintf("%s(%s)", f.hosted(as(t), []reflect.Type{other}, t), y), t)
		}
		if isConstant(x) && (isConstant(y) || v.Op == token.SHL || v.Op == token.SHR) {
			x = f.named(v.X)
		}
		if kind := f.typeOf(v.X).Kind(); kind == reflect.Struct || kind == reflect.Array {
			f.mark() // it may hold an interface whose value cannot be compared
		}
	}
	text := fmt.Sprintf("%s %s %s", x, v.Op, y)
	switch t := f.typeOf(v); {
	case f.block.folded[v]:
		f.operands[v] = text
	case t.Kind() == reflect.Bool && t != boolType:
		f.assign(v, "%s(%s)", f.symbols.typ(t), f.copied(text, boolType))
	default:
		if variable := f.destination(v); variable != x || !f.update(variable, v) {
			f.emit("%s = %s", variable, text)
		}
	}
}

// update writes place = place + y as place += y, which reaches the place only
// once. It reports whether the operator has such a form.
func (f *function) update(place string, v *ssa.BinOp) bool {
	if !isArithmetic(v) || v.Op == token.QUO {
		return false
	}
	f.emit("%s %s= %s", place, v.Op, f.operand(v.Y))
	return true
}

// rightOperand checks a divisor or the count of a shift.
func (f *function) rightOperand(v *ssa.BinOp) string {
	c, known := v.Y.(*ssa.Const)
	divides := (v.Op == token.QUO || v.Op == token.REM) && is(v.Type(), types.IsInteger)
	shifts := v.Op == token.SHL || v.Op == token.SHR
	if !divides && !shifts || known && constant.Sign(c.Value) > 0 || shifts && is(v.Y.Type(), types.IsUnsigned) {
		return f.operand(v.Y)
	}
	y, zero := f.named(v.Y), f.symbols.value(reflect.Zero(f.typeOf(v.Y)))
	if divides {
		f.failIf(y+" == "+zero, machine.PanicDivide)
	} else {
		f.failIf(y+" < "+zero, machine.PanicShift)
	}
	return y
}

func (f *function) convert(v, x ssa.Value) {
	from, to := f.typeOf(x), f.typeOf(v)
	switch {
	case from.Kind() == reflect.Slice && from.Elem().Kind() == reflect.Uint8:
		f.compiledCall(v, func(b []byte) string { return string(b) }, x)
	case from.Kind() == reflect.Slice:
		f.compiledCall(v, func(r []rune) string { return string(r) }, x)
	case to.Kind() == reflect.Slice && to.Elem().Kind() == reflect.Uint8:
		f.compiledCall(v, func(s string) []byte { return []byte(s) }, x)
	case to.Kind() == reflect.Slice:
		f.compiledCall(v, func(s string) []rune { return []rune(s) }, x)
	case isPointer(from) != isPointer(to):
		f.reinterpret(v, x)
	default:
		f.assign(v, "%s(%s)", f.symbols.typ(to), f.named(x))
	}
}

func (f *function) reinterpret(v, x ssa.Value) {
	f.hostedCall(v, as(f.typeOf(v)), x)
}

func as(t reflect.Type) rtype.Body {
	return func(args []reflect.Value) []reflect.Value { return values(rtype.As(args[0], t)) }
}

func (f *function) changeType(v *ssa.ChangeType) {
	switch from, to := f.typeOf(v.X), f.typeOf(v); {
	case from == to:
		f.assign(v, "%s", f.operand(v.X))
	case to.Kind() == reflect.Interface:
		f.hostedCall(v, f.types.Box(v.Type()), v.X)
	case from.ConvertibleTo(to):
		f.assign(v, "%s(%s)", f.symbols.typ(to), f.named(v.X))
	default:
		f.reinterpret(v, v.X)
	}
}

func (f *function) makeInterface(v *ssa.MakeInterface) {
	if f.types.IsScript(v.X.Type()) {
		for m := range v.Type().Underlying().(*types.Interface).Methods() {
			if !m.Exported() && m.Pkg().Path() != "main" {
				panic(refusal(fmt.Sprintf("a script's type as a %s, which has unexported methods, is not supported; pass the embedded value", v.Type())))
			}
		}
		f.hostedCall(v, f.types.Box(v.Type()), v.X)
	} else {
		f.assign(v, "%s", f.operand(v.X))
	}
}

func (f *function) typeAssert(v *ssa.TypeAssert) {
	if !v.CommaOk && len(*v.Referrers()) == 0 && types.Identical(v.AssertedType, v.X.Type()) {
		f.pointer(v.X) // how go/ssa checks the receiver of a method value
		return
	}
	if !v.CommaOk {
		f.mark()
	}
	f.hostedCall(v, f.types.Assert(v.AssertedType, v.CommaOk), v.X)
}
