package lower

import (
	"fmt"
	"go/constant"
	"reflect"
	"unsafe"

	"github.com/traefik/yaegi/interp"

	"wardrop/interp/internal/machine"
	"wardrop/interp/internal/rtype"
)

// This file has yaegi compile lowered code. Each cell gets an interpreter of its
// own, since one that is used again keeps stale definitions, and grows slower.

var (
	handleType  = reflect.TypeFor[machine.Handle]()
	pointerType = reflect.TypeFor[unsafe.Pointer]()
	intType     = reflect.TypeFor[int]()
	boolType    = reflect.TypeFor[bool]()
)

// symbols are the compiled types and values that lowered code names.
type symbols struct {
	values map[string]reflect.Value
	types  map[reflect.Type]string
}

func newSymbols() *symbols {
	do := reflect.ValueOf(func(int) { panic("an action was given no step") })
	return &symbols{values: map[string]reflect.Value{doAction: do}, types: map[reflect.Type]string{}}
}

func (s *symbols) typ(t reflect.Type) string {
	if s.types[t] == "" {
		s.types[t] = fmt.Sprint("T", len(s.types))
		s.values[s.types[t]] = reflect.Zero(reflect.PointerTo(t))
	}
	return s.types[t]
}

// value names a constant. It must not be a nil pointer, which yaegi takes for a type.
func (s *symbols) value(v reflect.Value) string {
	name := fmt.Sprint("K", len(s.values))
	s.values[name] = v
	return name
}

func isConstant(operand string) bool { return operand[0] == 'K' && isName(operand) }

// compiler returns a function that compiles the source of one function.
func (s *symbols) compiler() func(*source) machine.Body {
	yaegi := interp.New(interp.Options{})
	err := yaegi.Use(interp.Exports{
		"host/host":                      s.values,
		"github.com/traefik/yaegi/yaegi": {"convert": reflect.ValueOf(conversion)},
	})
	if err != nil {
		panic(err)
	}
	if _, err := yaegi.Eval(`import . "host"`); err != nil {
		panic(err)
	}
	return func(s *source) machine.Body {
		program, err := yaegi.Compile(s.text)
		if err != nil {
			panic(err)
		}
		declaration(program).prepare(s.actions)
		if _, err := yaegi.Execute(program); err != nil { // it only makes the steps
			panic(err)
		}
		return newBody(declaration(program), s).run
	}
}

// conversion supplies yaegi with the conversions that it lacks or gets wrong.
func conversion(from, to reflect.Type) func(src, dest reflect.Value) {
	if isPointer(from) && isPointer(to) {
		return func(src, dest reflect.Value) {
			*(*unsafe.Pointer)(unsafe.Pointer(dest.UnsafeAddr())) = src.UnsafePointer()
		}
	}
	return machine.Conversion(from.Kind(), to.Kind())
}

func isPointer(t reflect.Type) bool {
	return t.Kind() == reflect.Pointer || t.Kind() == reflect.UnsafePointer
}

// constantOf returns a constant as a value of type t; nil is zero. yaegi's own
// arithmetic on constants takes 1/4 for 0.25.
func constantOf(c constant.Value, t reflect.Type) reflect.Value {
	v := reflect.New(t).Elem()
	part := func(c constant.Value) float64 {
		if t.Kind() == reflect.Float32 || t.Kind() == reflect.Complex64 {
			f, _ := constant.Float32Val(constant.ToFloat(c))
			return float64(f) + 0 // a constant has no negative zero
		}
		f, _ := constant.Float64Val(constant.ToFloat(c))
		return f + 0
	}
	switch {
	case c == nil:
	case v.CanInt():
		i, _ := constant.Int64Val(constant.ToInt(c))
		v.SetInt(i)
	case t.Kind() == reflect.UnsafePointer:
		v.Set(rtype.As(constantOf(c, reflect.TypeFor[uintptr]()), t))
	case v.CanUint():
		i, _ := constant.Uint64Val(constant.ToInt(c))
		v.SetUint(i)
	case v.CanFloat():
		v.SetFloat(part(c))
	case v.CanComplex():
		v.SetComplex(complex(part(constant.Real(c)), part(constant.Imag(c))))
	case t.Kind() == reflect.Bool:
		v.SetBool(constant.BoolVal(c))
	default:
		v.SetString(constant.StringVal(c))
	}
	return v
}
