package rtype

import (
	"fmt"
	"go/types"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/goplus/reflectx"
)

// This file makes the types that package reflect cannot: named, recursive and
// interface types, and structs with embedded fields.

// reflectx keeps unguarded tables for the whole process.
var reflectxMutex sync.Mutex

func locked[T any](f func() T) T {
	reflectxMutex.Lock()
	defer reflectxMutex.Unlock()
	return f()
}

func (m *Mapper) buildNamed(e *entry, t *types.Named) {
	obj := t.Obj()
	if obj.Pkg() == nil {
		e.real = reflect.TypeFor[error]()
		return
	}
	if t.TypeArgs() == nil && obj.Pkg().Path() != "main" {
		if real, ok := m.compiled(obj); ok {
			e.real = real
			return
		}
	}
	e.script = true
	name := obj.Name()
	typeArgs := slices.Collect(t.TypeArgs().Types())
	if g := m.Generic; g.Body != nil && typeArgs == nil && obj.Pos() >= g.Body.Pos() && obj.Pos() < g.Body.End() && !slices.Contains(g.TypeArgs, types.Type(t)) {
		typeArgs = g.TypeArgs
	}
	if typeArgs != nil {
		var args []string
		for _, arg := range typeArgs {
			args = append(args, qualified(m.Of(arg)))
		}
		if e.real != nil {
			return // an argument mentions this very instance
		}
		name += "[" + strings.Join(args, ",") + "]"
	}
	// The type exists before its parts do, since they may mention it.
	layout := m.layout(t.Underlying())
	e.real = withRoomForMethods(locked(func() reflect.Type { return reflectx.NamedTypeOf(obj.Pkg().Path(), name, layout) }), t)
	if s, ok := t.Underlying().(*types.Struct); ok {
		setUnderlying(e.real, m.buildStruct(s))
	} else {
		setUnderlying(e.real, m.Of(t.Underlying()))
	}
}

// qualified names a type as the compiler does among type arguments.
func qualified(t reflect.Type) string {
	switch kind := t.Kind(); {
	case t.PkgPath() != "":
		return t.PkgPath() + "." + t.Name()
	case kind == reflect.Struct && t.NumField() > 0:
		var fields []string
		for f := range t.Fields() {
			fields = append(fields, strings.TrimPrefix(f.PkgPath+"."+f.Name, ".")+" "+qualified(f.Type))
		}
		return "struct { " + strings.Join(fields, "; ") + " }"
	case kind == reflect.Map:
		return "map[" + qualified(t.Key()) + "]" + qualified(t.Elem())
	case kind == reflect.Pointer || kind == reflect.Slice || kind == reflect.Array:
		return strings.TrimSuffix(t.String(), t.Elem().String()) + qualified(t.Elem())
	}
	return t.String()
}

// layout returns a type that is stored and compared like t, and mentions no other.
func (m *Mapper) layout(t types.Type) reflect.Type {
	word := reflect.TypeFor[*byte]()
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return reflect.TypeOf(basics[t.Kind()])
	case *types.Slice:
		return reflect.TypeFor[[]byte]()
	case *types.Array:
		return reflect.ArrayOf(int(t.Len()), m.layout(t.Elem()))
	case *types.Map:
		return reflect.TypeFor[map[int]int]()
	case *types.Chan:
		return reflect.TypeFor[chan int]()
	case *types.Signature:
		params := make([]reflect.Type, t.Params().Len()+t.Results().Len())
		for i := range params {
			params[i] = word
		}
		return reflect.FuncOf(params, nil, false)
	case *types.Struct:
		fields := make([]reflect.StructField, t.NumFields())
		for i := range fields {
			fields[i] = reflect.StructField{Name: fmt.Sprint("F", i), Type: m.layout(t.Field(i).Type())}
		}
		return reflect.StructOf(fields)
	case *types.Interface:
		if t.NumMethods() > 0 {
			return reflect.TypeFor[error]()
		}
		return reflect.TypeFor[any]()
	}
	return word
}

// header is how every run-time type begins; see internal/abi.
type header struct {
	size, pointerBytes uintptr
	hash               uint32
	flags              uint8
}

const (
	hasName       = 1 << 2
	regularMemory = 1 << 3 // values are compared and hashed as bytes
	maskOnDemand  = 1 << 4 // how the collector reads the pointer mask
)

func headerOf(t reflect.Type) *header { return (*header)(reflect.ValueOf(t).UnsafePointer()) }

// setUnderlying also copies the flags that belong with what reflectx copies.
func setUnderlying(t, underlying reflect.Type) {
	const both = regularMemory | maskOnDemand
	reflectx.SetUnderlying(t, underlying)
	headerOf(t).flags = headerOf(t).flags&^both | headerOf(underlying).flags&both
}

// plainStructs holds the text of each struct made so far with no embedded field.
var plainStructs = map[string]bool{}

func (m *Mapper) buildStruct(t *types.Struct) reflect.Type {
	fields := make([]reflect.StructField, t.NumFields())
	text, embedded := "", -1
	for i := range fields {
		f := t.Field(i)
		fields[i] = reflect.StructField{Name: f.Name(), PkgPath: pathOf(f), Type: m.Of(f.Type()), Tag: reflect.StructTag(t.Tag(i)), Anonymous: f.Embedded()}
		if f.Embedded() {
			embedded = i
		}
		text += fmt.Sprintf("%s %p %q;", f.Name(), fields[i].Type, t.Tag(i))
	}
	return locked(func() reflect.Type {
		// reflectx embeds a field by changing reflect's cached struct, which
		// struct{ T } would share with an earlier struct{ T T }.
		if embedded < 0 {
			plainStructs[text] = true
		} else if plainStructs[text] {
			fields[embedded].Tag += " "
		}
		return reflectx.NewContext().StructOf(fields)
	})
}

// withText returns an unnamed struct that prints as the compiler's does.
func withText(real reflect.Type) reflect.Type {
	var fields []string
	plain := true
	for f := range real.Fields() {
		text := f.Type.String()
		if !f.Anonymous {
			text = f.Name + " " + text
		}
		if tag := strings.TrimSuffix(string(f.Tag), " "); tag != "" {
			text += " " + strconv.Quote(tag)
		}
		fields, plain = append(fields, text), plain && !f.Anonymous && f.Name != "_"
	}
	if plain {
		return real
	}
	t := locked(func() reflect.Type {
		return reflectx.NamedTypeOf("", "struct { "+strings.Join(fields, "; ")+" }", real)
	})
	setUnderlying(t, real)
	headerOf(t).flags &^= hasName
	return t
}

func (m *Mapper) buildInterface(t *types.Interface) reflect.Type {
	if t.NumMethods() == 0 {
		return reflect.TypeFor[any]()
	}
	var methods []reflect.Method
	for f := range t.Methods() {
		methods = append(methods, reflect.Method{Name: f.Name(), PkgPath: pathOf(f), Type: m.Of(f.Type())})
	}
	return locked(func() reflect.Type { return reflectx.NewContext().InterfaceOf(nil, methods) })
}

// pathOf returns the package path that qualifies an unexported name.
func pathOf(obj types.Object) string {
	if obj.Exported() {
		return ""
	}
	return obj.Pkg().Path()
}
