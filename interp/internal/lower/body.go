package lower

import (
	"fmt"
	"reflect"
	"unsafe"

	"github.com/traefik/yaegi/interp"

	"wardrop/interp/internal/machine"
)

// yaegi compiles a function to a chain of steps on a frame of variables. Its own
// way in allocates each variable apart, recovers and logs every panic, and lets
// no variable live elsewhere. So this file makes the frame and takes the steps.
// It finds them by their unexported names, and panics if yaegi has changed them.

// A step is yaegi's bltn, whose argument is a pointer to its frame.
type step func(frame unsafe.Pointer) step

// A body is a compiled function.
type body struct {
	first   step
	results int

	// One allocation holds yaegi's frame, its list of variables, and the variables.
	block reflect.Type
	own   []int           // the variable that each of the last fields is
	kept  []reflect.Value // by variable, for those that live elsewhere
	data  uintptr         // the offset of the list's header in yaegi's frame
}

const fieldsBefore = 2 // the frame and the list

func newBody(program *interp.Program, source *source) *body {
	child := func(node reflect.Value, i int) reflect.Value {
		children := node.Elem().FieldByName("child")
		return children.Index((i + children.Len()) % children.Len())
	}
	declaration := child(reflect.ValueOf(program).Elem().FieldByName("root"), -1)
	first := child(declaration, -1).Elem().FieldByName("start").Elem().FieldByName("exec")
	types := exposed(declaration.Elem().FieldByName("types")).Interface().([]reflect.Type)
	frame := first.Type().In(0).Elem()
	data, _ := frame.FieldByName("data")
	if first.Type().Out(0) != first.Type() || data.Type != reflect.TypeFor[[]reflect.Value]() {
		panic("yaegi's frames have changed")
	}

	b := &body{first: *(*step)(first.Addr().UnsafePointer()), results: source.results, data: data.Offset}
	b.kept = make([]reflect.Value, len(types))
	for i, v := range source.variables {
		if types[i] != v.typ {
			panic(fmt.Sprintf("yaegi has made variable %d a %v, and not a %v", i, types[i], v.typ))
		}
		b.kept[i] = v.kept
	}
	fields := []reflect.StructField{
		{Name: "Frame", Type: frame},
		{Name: "List", Type: reflect.ArrayOf(len(types), reflect.TypeFor[reflect.Value]())},
	}
	for i, t := range types {
		if !b.kept[i].IsValid() {
			b.own = append(b.own, i)
			fields = append(fields, reflect.StructField{Name: fmt.Sprint("V", i), Type: t})
		}
	}
	b.block = reflect.StructOf(fields)
	return b
}

// exposed returns an unexported field as if it were exported.
func exposed(field reflect.Value) reflect.Value {
	return reflect.NewAt(field.Type(), unsafe.Pointer(field.UnsafeAddr())).Elem()
}

// run is a machine.Body.
func (b *body) run(call *machine.Frame, captured, args []reflect.Value) []reflect.Value {
	block := reflect.New(b.block).Elem()
	frame := unsafe.Pointer(block.UnsafeAddr())
	variables := unsafe.Slice((*reflect.Value)(unsafe.Pointer(block.Field(1).UnsafeAddr())), len(b.kept))
	copy(variables, b.kept)
	for field, i := range b.own {
		variables[i] = block.Field(fieldsBefore + field)
	}
	*(*[]reflect.Value)(unsafe.Add(frame, b.data)) = variables
	call.Variables = variables

	// The results come first, and then the parameters.
	params := variables[b.results:]
	params[0].SetPointer(unsafe.Pointer(call))
	for i, v := range captured {
		params[1+i].Set(v)
	}
	for i, v := range args {
		params[1+len(captured)+i].Set(v)
	}
	for next := b.first; next != nil; {
		next = next(frame)
	}
	return variables[:b.results]
}
