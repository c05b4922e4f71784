package stdlib

import (
	"context"
	"go/types"
	"reflect"
	"slices"
	"strings"

	"wardrop/stdlib/internal/cell"
)

// Value returns a compiled function, or a pointer to a compiled variable.
func (im *Importer) Value(obj types.Object) (reflect.Value, bool) {
	e := index()[obj.Pkg().Path()]
	if e.symbols == nil {
		return reflect.Value{}, false
	}
	symbols := e.symbols()
	if v, ok := symbols.Vars[obj.Name()]; ok {
		return reflect.ValueOf(v), true
	}
	f, ok := symbols.Funcs[obj.Name()]
	if long, has := symbols.Funcs[obj.Name()+"Context"]; ok && has && strings.HasPrefix(obj.Pkg().Path(), "wardrop/") {
		return bindToCell(obj.Name(), reflect.TypeOf(f), reflect.ValueOf(long)), true
	}
	return reflect.ValueOf(f), ok
}

// bindToCell makes a function of the plain type from its long variant, which
// takes a context first and a progress function last. Scripts thus get
// interrupts and progress bars without asking.
func bindToCell(task string, plain reflect.Type, long reflect.Value) reflect.Value {
	return reflect.MakeFunc(plain, func(args []reflect.Value) []reflect.Value {
		host := cell.Current()
		progress := func(done, total int) { host.Progress(task, done, total) }
		ctx := []reflect.Value{reflect.ValueOf(new(context.Context(host.Context()))).Elem()}
		return long.Call(slices.Concat(ctx, args, []reflect.Value{reflect.ValueOf(progress)}))
	})
}

// Type returns a compiled named type that has no type parameters.
func (im *Importer) Type(obj *types.TypeName) (reflect.Type, bool) {
	if e := index()[obj.Pkg().Path()]; e.symbols != nil {
		if p, ok := e.symbols().Types[obj.Name()]; ok {
			return reflect.TypeOf(p).Elem(), true
		}
	}
	// Generated code cannot name an unexported or internal type, but a script
	// can only have met it by way of something that it imported.
	var roots []reflect.Type
	for path := range im.done {
		if e := index()[path]; e.symbols != nil {
			s := e.symbols()
			for _, table := range []map[string]any{s.Funcs, s.Vars, s.Types} {
				for _, v := range table {
					roots = append(roots, reflect.TypeOf(v))
				}
			}
		}
	}
	if t := search(roots, obj, false); t != nil {
		return t, true
	}
	t := search(roots, obj, true) // listing methods is slow, so it comes second
	return t, t != nil
}

// search looks for a named type among those that the queue's types mention.
func search(queue []reflect.Type, obj *types.TypeName, methods bool) reflect.Type {
	seen := map[reflect.Type]bool{}
	for i := 0; i < len(queue); i++ {
		t := queue[i]
		if seen[t] {
			continue
		}
		seen[t] = true
		if t.Name() == obj.Name() && t.PkgPath() == obj.Pkg().Path() {
			return t
		}
		switch t.Kind() {
		case reflect.Map:
			queue = append(queue, t.Key(), t.Elem())
		case reflect.Array, reflect.Chan, reflect.Pointer, reflect.Slice:
			queue = append(queue, t.Elem())
		case reflect.Func:
			queue = slices.AppendSeq(slices.AppendSeq(queue, t.Ins()), t.Outs())
		case reflect.Struct:
			queue = append(queue, reflect.PointerTo(t))
			for f := range t.Fields() {
				queue = append(queue, f.Type)
			}
		}
		if methods {
			for m := range t.Methods() {
				queue = append(queue, m.Type)
			}
		}
	}
	return nil
}
