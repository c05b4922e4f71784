package rtype

import (
	"errors"
	"fmt"
	"go/types"
	"reflect"
	"slices"
	"unsafe"

	"github.com/goplus/reflectx"
	_ "github.com/goplus/reflectx/icall/icall4096" // the machine code through which compiled code calls a script's methods
)

// A Body is a function on run-time values.
type Body = func(args []reflect.Value) []reflect.Value

// A method takes its receiver as the first argument.
type method struct {
	signature *entry
	call      Body
}

func init() { reflectx.DisableAllocateWarning = true }

// methodsOf lists a method set without the blank methods.
func methodsOf(t types.Type) []*types.Selection {
	if types.IsInterface(t) {
		return nil
	}
	return slices.DeleteFunc(slices.Collect(types.NewMethodSet(t).Methods()), func(s *types.Selection) bool { return s.Obj().Name() == "_" })
}

// visibleMethods leaves out the unexported methods of compiled types, which
// nothing here can call.
func visibleMethods(t types.Type) []*types.Selection {
	return slices.DeleteFunc(methodsOf(t), func(s *types.Selection) bool { return !s.Obj().Exported() && s.Obj().Pkg().Path() != "main" })
}

func withRoomForMethods(real reflect.Type, t types.Type) reflect.Type {
	all := len(visibleMethods(types.NewPointer(t)))
	if all == 0 {
		return real
	}
	return locked(func() reflect.Type { return reflectx.NewMethodSet(real, len(visibleMethods(t)), all) })
}

// Finish gives the new types their methods, which may bring in more types, and
// reports whether there were any.
func (m *Mapper) Finish() (bool, error) {
	found := len(m.unfinished) > 0
	for len(m.unfinished) > 0 {
		e := m.unfinished[0]
		m.unfinished = m.unfinished[1:]
		if v := e.latest.Load(); v != nil && v.real == e.real {
			continue
		}
		v := &version{real: e.real, methods: map[string]method{}}
		for _, s := range methodsOf(e.source) {
			signature := m.entry(s.Type())
			v.methods[s.Obj().Id()] = method{signature, m.follow(s)}
			// The runtime matches a method to an interface by the identity of its signature.
			if signature.users = append(signature.users, e); e.real.Kind() == reflect.Pointer {
				signature.users = append(signature.users, m.lookup(e.real.Elem()))
			}
		}
		if len(methodsOf(types.NewPointer(e.source))) > 0 {
			m.register(e, m.entry(types.NewPointer(e.source)))
		}
		e.latest.Store(v)
		m.versions.Store(v.real, v)
	}
	err := errors.Join(m.problems...)
	m.problems = nil
	return found, err
}

// register lets compiled code call the methods of a type and of its pointer.
func (m *Mapper) register(e, pointer *entry) {
	var methods []reflectx.Method
	byValue := types.NewMethodSet(e.source)
	for _, s := range visibleMethods(pointer.source) {
		signature, call := m.Of(s.Type()), m.follow(s)
		needsPointer := byValue.Lookup(s.Obj().Pkg(), s.Obj().Name()) == nil
		methods = append(methods, reflectx.MakeMethod(s.Obj().Name(), pathOf(s.Obj()), needsPointer, signature, returning(signature, call)))
	}
	if methods == nil {
		return
	}
	// A value that is one pointer lies in the interface itself. reflectx knows
	// that of a struct only when it has a single field of pointer kind.
	if h := headerOf(e.real); h.size == unsafe.Sizeof(h) && h.pointerBytes > 0 {
		switch t := e.source.Underlying().(type) {
		case *types.Array:
			if slices.ContainsFunc(methods, func(f reflectx.Method) bool { return f.PkgPath == "" && !f.Pointer }) {
				m.problems = append(m.problems, fmt.Errorf("an exported method of %s, an array of one pointer, is not supported; use a struct", e.real))
			}
		case *types.Struct:
			saved := h.flags
			reflectx.SetUnderlying(e.real, reflect.TypeFor[struct{ P *byte }]())
			defer func(fields reflect.Type) {
				reflectx.SetUnderlying(e.real, fields)
				h.flags = saved
			}(m.buildStruct(t))
		}
	}
	// Only a script can call an unexported method, and it does so through the Mapper.
	context := reflectx.NewContext()
	context.SetHasImethod(func(_ reflect.Type, method reflectx.Method) bool { return method.PkgPath == "" })
	if locked(func() error { return context.SetMethodSet(e.real, methods, false) }) != nil {
		m.problems = append(m.problems, errors.New("more than 4096 exported methods in one session is not supported; restart it"))
	}
}

// follow returns the code that goes from a receiver, through embedded fields,
// to a method.
func (m *Mapper) follow(s *types.Selection) Body {
	f := s.Obj().(*types.Func)
	path := s.Index()[:len(s.Index())-1]
	receiver := f.Signature().Recv().Type()
	_, wantsPointer := types.Unalias(receiver).(*types.Pointer)
	var call Body
	if types.IsInterface(receiver) {
		call = m.invoke(f)
	} else if f.Pkg().Path() != "main" && f.Origin() == f {
		call = func(args []reflect.Value) []reflect.Value { return callCompiled(f.Name(), args) }
	} else {
		target := m.method(f)
		call = func(args []reflect.Value) []reflect.Value { return Call(target, args) }
	}
	return func(args []reflect.Value) []reflect.Value {
		v := args[0]
		for _, i := range path {
			if v.Kind() == reflect.Pointer {
				v = deref(v)
			}
			field := addressable(v).Field(i)
			v = reflect.NewAt(field.Type(), unsafe.Pointer(field.UnsafeAddr())).Elem()
		}
		if isPointer := v.Kind() == reflect.Pointer; wantsPointer && !isPointer {
			v = v.Addr()
		} else if isPointer && !wantsPointer {
			v = deref(v)
		}
		args[0] = v
		return call(args)
	}
}

func callCompiled(name string, args []reflect.Value) []reflect.Value {
	return Call(args[0].MethodByName(name), args[1:])
}
