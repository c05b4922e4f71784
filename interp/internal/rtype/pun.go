package rtype

import "reflect"

// As returns v as a value of type t, which must be laid out in the same way.
func As(v reflect.Value, t reflect.Type) reflect.Value {
	if v.Type() == t {
		return v
	}
	p := reflect.New(v.Type())
	p.Elem().Set(v)
	return reflect.NewAt(t, p.UnsafePointer()).Elem()
}

// AllAs replaces each value by itself As the type for its index, and returns values.
func AllAs(values []reflect.Value, typeAt func(int) reflect.Type) []reflect.Value {
	for i, v := range values {
		values[i] = As(v, typeAt(i))
	}
	return values
}

// Call calls f with arguments that are laid out like its parameters. Variadic
// ones come as a slice.
func Call(f reflect.Value, args []reflect.Value) []reflect.Value {
	t := f.Type()
	AllAs(args, t.In)
	if t.IsVariadic() {
		return f.CallSlice(args)
	}
	return f.Call(args)
}

// returning makes the results of body those of the signature.
func returning(signature reflect.Type, body Body) Body {
	return func(args []reflect.Value) []reflect.Value { return AllAs(body(args), signature.Out) }
}

func addressable(v reflect.Value) reflect.Value {
	if v.CanAddr() {
		return v
	}
	copied := reflect.New(v.Type()).Elem()
	copied.Set(v)
	return copied
}

// deref returns what p points to, and panics as Go does if it is nil.
func deref(p reflect.Value) reflect.Value {
	if p.IsNil() {
		PanicNil()
	}
	return p.Elem()
}

var nowhere *int

// PanicNil raises the runtime's own error for a nil pointer.
func PanicNil() { *nowhere = 0 }
