// Package rtype gives every type of a script a real run-time type, with its
// name, its unexported fields and its methods.
//
// yaegi's own types have none of these, so fmt, encoding/json, errors and type
// assertions treat their values wrongly. With real types, yaegi sees a script's
// values as it sees those of compiled code, and so does compiled code.
package rtype

import (
	"go/ast"
	"go/types"
	"reflect"
	"sync"
	"sync/atomic"
	"unsafe"

	"golang.org/x/tools/go/types/typeutil"
)

// A Mapper maps the checker's types to run-time types. It is not safe for
// concurrent use, but the operations that it returns are.
type Mapper struct {
	// Generic is the instance of a generic function that is being compiled, if
	// one is. The types that it declares are named after its type arguments.
	Generic struct {
		Body     ast.Node
		TypeArgs []types.Type
	}

	compiled   func(*types.TypeName) (reflect.Type, bool)
	method     func(*types.Func) reflect.Value
	entries    typeutil.Map // to *entry
	byReal     sync.Map     // from every version of a script's type to its *entry
	versions   sync.Map     // likewise, to its *version
	building   []*entry
	unfinished []*entry // those that wait for their methods
	problems   []error
}

// An entry is one of the checker's types.
type entry struct {
	source types.Type
	real   reflect.Type // nil while it is out of date
	script bool         // whether it mentions a type that the binary lacks
	users  []*entry
	// The runtime remembers which interfaces a type lacks. So when a later cell
	// adds a method, the type is made anew, with the same layout.
	latest atomic.Pointer[version]
}

type version struct {
	real    reflect.Type
	methods map[string]method // by types.Id
}

// NewMapper returns a Mapper that takes the binary's types from compiled. The
// function method supplies a script's method, with the receiver as its first
// parameter.
func NewMapper(compiled func(*types.TypeName) (reflect.Type, bool), method func(*types.Func) reflect.Value) *Mapper {
	return &Mapper{compiled: compiled, method: method}
}

// Of returns the run-time type for t. Finish must be called before a value of
// it is made.
func (m *Mapper) Of(t types.Type) reflect.Type { return m.entry(t).real }

// IsScript reports whether t mentions a type that the binary lacks.
func (m *Mapper) IsScript(t types.Type) bool { return m.entry(t).script }

func (m *Mapper) entry(t types.Type) *entry {
	t = types.Default(types.Unalias(t))
	e, _ := m.entries.At(t).(*entry)
	if e == nil {
		e = &entry{source: t}
		m.entries.Set(t, e)
	}
	if e.real == nil {
		m.building = append(m.building, e)
		if named, ok := t.(*types.Named); ok {
			m.buildNamed(e, named)
		} else if real := m.build(e); e.real == nil { // a recursive type may have made it meanwhile
			e.real = real
		}
		m.building = m.building[:len(m.building)-1]
		if e.script {
			m.byReal.Store(e.real, e)
			m.unfinished = append(m.unfinished, e)
		}
	}
	if n := len(m.building); n > 0 && e.script {
		m.building[n-1].script = true
		e.users = append(e.users, m.building[n-1])
	}
	return e
}

var basics = map[types.BasicKind]any{
	types.Bool: false, types.String: "", types.UnsafePointer: unsafe.Pointer(nil), types.UntypedNil: unsafe.Pointer(nil),
	types.Int: 0, types.Int8: int8(0), types.Int16: int16(0), types.Int32: int32(0), types.Int64: int64(0),
	types.Uint: uint(0), types.Uint8: uint8(0), types.Uint16: uint16(0), types.Uint32: uint32(0), types.Uint64: uint64(0),
	types.Uintptr: uintptr(0), types.Float32: float32(0), types.Float64: 0.0, types.Complex64: complex64(0), types.Complex128: 0i,
	types.Invalid: false, // the part of a range's result that nothing reads
}

var directions = map[types.ChanDir]reflect.ChanDir{
	types.SendRecv: reflect.BothDir, types.SendOnly: reflect.SendDir, types.RecvOnly: reflect.RecvDir,
}

// build makes a type that has no name.
func (m *Mapper) build(e *entry) reflect.Type {
	switch t := e.source.(type) {
	case *types.Basic:
		return reflect.TypeOf(basics[t.Kind()])
	case *types.Pointer:
		return reflect.PointerTo(m.Of(t.Elem()))
	case *types.Slice:
		return reflect.SliceOf(m.Of(t.Elem()))
	case *types.Array:
		return reflect.ArrayOf(int(t.Len()), m.Of(t.Elem()))
	case *types.Map:
		return reflect.MapOf(m.Of(t.Key()), m.Of(t.Elem()))
	case *types.Chan:
		return reflect.ChanOf(directions[t.Dir()], m.Of(t.Elem()))
	case *types.Signature:
		return reflect.FuncOf(m.Tuple(t.Params()), m.Tuple(t.Results()), t.Variadic())
	case *types.Struct:
		real := withText(m.buildStruct(t))
		if len(methodsOf(types.NewPointer(t))) > 0 {
			e.script = true
			real = withRoomForMethods(real, t)
		}
		return real
	case *types.Interface:
		return m.buildInterface(t)
	}
	panic("no run-time type for " + e.source.String())
}

// Tuple returns the run-time types of parameters or results.
func (m *Mapper) Tuple(t *types.Tuple) []reflect.Type {
	var list []reflect.Type
	for v := range t.Variables() {
		list = append(list, m.Of(v.Type()))
	}
	return list
}

// Extend renews the types whose method sets have changed, and all that mention them.
func (m *Mapper) Extend(changed []*types.Named) {
	var stale []*entry
	var visit func(*entry)
	visit = func(e *entry) {
		if e == nil || e.real == nil {
			return
		}
		users := e.users
		e.real, e.users = nil, nil
		stale = append(stale, e)
		for _, user := range users {
			visit(user)
		}
	}
	for _, t := range changed {
		if e, ok := m.entries.At(t).(*entry); ok {
			visit(e)
		}
	}
	for _, e := range stale {
		m.entry(e.source)
	}
}
