package rtype

import (
	"errors"
	"go/types"
	"reflect"
	"runtime"
	"sync"
	"unsafe"

	"github.com/goplus/reflectx"
)

// This file has the operations on interfaces. yaegi's own match types by their
// text and get assertions to interfaces wrong. These also know that all
// versions of a type are one type.

// lookup returns the entry of a script's type, or nil.
func (m *Mapper) lookup(t reflect.Type) *entry {
	found, _ := m.byReal.Load(t)
	e, _ := found.(*entry)
	return e
}

func (m *Mapper) latest(t reflect.Type) reflect.Type {
	if e := m.lookup(t); e != nil {
		return e.latest.Load().real
	}
	return t
}

// renew returns v with the latest version of its type.
func (m *Mapper) renew(v reflect.Value) reflect.Value { return As(v, m.latest(v.Type())) }

// box returns v, or what it holds if it is an interface, in an interface of type t.
func (m *Mapper) box(v reflect.Value, t reflect.Type) reflect.Value {
	boxed := reflect.New(m.latest(t)).Elem() // an older interface may mention older types
	if v.Kind() == reflect.Interface {
		v = v.Elem()
	}
	if !v.IsValid() {
		return reflect.Zero(t)
	}
	if renewed := m.renew(v); renewed.Type() == v.Type() || renewed.Type().Implements(boxed.Type()) {
		v = renewed
	} else { // a later cell has changed a method that the interface needs
		boxed = reflect.New(t).Elem()
	}
	boxed.Set(v)
	return As(boxed, t)
}

// Box returns the conversion of a value to the interface type t.
func (m *Mapper) Box(t types.Type) Body {
	real := m.Of(t)
	return func(args []reflect.Value) []reflect.Value { return []reflect.Value{m.box(args[0], real)} }
}

// Equal compares two interface values.
func (m *Mapper) Equal(args []reflect.Value) []reflect.Value {
	a, b := args[0].Elem(), args[1].Elem()
	if !a.IsValid() || !b.IsValid() {
		return []reflect.Value{reflect.ValueOf(a.IsValid() == b.IsValid())}
	}
	return []reflect.Value{reflect.ValueOf(m.renew(a).Interface() == m.renew(b).Interface())}
}

// Invoke returns a call of an interface's method, with the given signature.
func (m *Mapper) Invoke(f *types.Func, signature reflect.Type) Body {
	return returning(signature, m.invoke(f))
}

func (m *Mapper) invoke(f *types.Func) Body {
	// The Func of a method that reflectx made can be had only from reflectx.
	switch f.FullName() {
	case "(reflect.Type).Method":
		return func(args []reflect.Value) []reflect.Value { return Call(reflect.ValueOf(reflectx.MethodByIndex), args) }
	case "(reflect.Type).MethodByName":
		return func(args []reflect.Value) []reflect.Value { return Call(reflect.ValueOf(reflectx.MethodByName), args) }
	}
	id, name, signature := f.Id(), f.Name(), m.entry(f.Type())
	var compiled sync.Map // finding a method by its name is slow
	return func(args []reflect.Value) []reflect.Value {
		args[0] = deref(args[0])
		t := args[0].Type()
		if e := m.lookup(t); e != nil {
			if target := e.latest.Load().methods[id]; target.signature == signature {
				return target.call(args)
			}
			// A later cell has changed the method's signature; the value keeps its own.
			own, _ := m.versions.Load(t)
			return own.(*version).methods[id].call(args)
		}
		target, ok := compiled.Load(t)
		if !ok {
			found, _ := t.MethodByName(name)
			target = found.Func
			compiled.Store(t, target)
		}
		return Call(target.(reflect.Value), args)
	}
}

// A requirement is a method of an interface.
type requirement struct {
	id, name  string
	signature *entry
	real      reflect.Type
}

// matcher returns the test of an assertion to t. It gives the value as a t, or
// else the name of a missing method, if that is the reason.
func (m *Mapper) matcher(t types.Type) func(v reflect.Value) (reflect.Value, string) {
	target := m.entry(t)
	real := target.real
	iface, isInterface := t.Underlying().(*types.Interface)
	if !isInterface {
		return func(v reflect.Value) (reflect.Value, string) {
			if v.Type() == real || m.lookup(v.Type()) == target {
				return As(v, real), ""
			}
			return reflect.Value{}, ""
		}
	}
	var needs []requirement
	for f := range iface.Methods() {
		needs = append(needs, requirement{f.Id(), f.Name(), m.entry(f.Type()), m.Of(f.Type())})
	}
	return func(v reflect.Value) (reflect.Value, string) {
		e := m.lookup(v.Type())
		if e == nil && v.Type().Implements(real) {
			return m.box(v, real), ""
		}
		for _, need := range needs {
			if e != nil {
				if e.latest.Load().methods[need.id].signature != need.signature {
					return reflect.Value{}, need.name
				}
			} else if has := v.MethodByName(need.name); !has.IsValid() || has.Type() != need.real {
				return reflect.Value{}, need.name
			}
		}
		return m.box(v, real), ""
	}
}

// Assert returns the assertion of an interface value to t.
func (m *Mapper) Assert(t types.Type, commaOK bool) Body {
	real, match := m.Of(t), m.matcher(t)
	return func(args []reflect.Value) []reflect.Value {
		var result reflect.Value
		var dynamic reflect.Type
		missing := ""
		if v := args[0].Elem(); v.IsValid() {
			dynamic = v.Type()
			result, missing = match(v)
		}
		switch {
		case commaOK && result.IsValid():
			return []reflect.Value{result, reflect.ValueOf(true)}
		case commaOK:
			return []reflect.Value{reflect.Zero(real), reflect.ValueOf(false)}
		case result.IsValid():
			return []reflect.Value{result}
		}
		static := args[0].Type()
		if real.Kind() == reflect.Interface {
			static = nil // the runtime does not name it then
		}
		panic(assertionError(static, dynamic, real, missing))
	}
}

// assertionError returns the runtime's own error, whose fields are unexported.
func assertionError(static, dynamic, asserted reflect.Type, missing string) *runtime.TypeAssertionError {
	var fields struct {
		types   [3]*header
		missing string
	}
	for i, t := range []reflect.Type{static, dynamic, asserted} {
		if t != nil {
			fields.types[i] = headerOf(t)
		}
	}
	fields.missing = missing
	return (*runtime.TypeAssertionError)(unsafe.Pointer(&fields))
}

// ErrorsAs is errors.As for a target of static type *t, which also finds an
// error that was made before its type gained a method.
func (m *Mapper) ErrorsAs(t types.Type) func(err error, target reflect.Value) bool {
	match := m.matcher(t)
	var as func(err error, target reflect.Value) bool
	as = func(err error, target reflect.Value) bool {
		for ; err != nil; err = errors.Unwrap(err) {
			if v, _ := match(reflect.ValueOf(err)); v.IsValid() {
				deref(target).Set(v)
				return true
			}
			if own, ok := err.(interface{ As(any) bool }); ok && own.As(target.Interface()) {
				return true
			}
			if joined, ok := err.(interface{ Unwrap() []error }); ok {
				for _, part := range joined.Unwrap() {
					if as(part, target) {
						return true
					}
				}
			}
		}
		return false
	}
	return as
}
