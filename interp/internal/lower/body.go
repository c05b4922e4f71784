package lower

import (
	"fmt"
	"reflect"
	"unsafe"

	"wardrop/interp/internal/machine"
)

// yaegi's own way into a function allocates each variable apart, recovers and
// logs every panic, and lets no variable live elsewhere. So this file makes the
// frame of a call, and takes the function's steps.

// A body is a compiled function.
type body struct {
	first   step
	results int

	// One allocation holds all that a call needs.
	block reflect.Type
	own   []int           // the variable that each of the block's last fields is
	kept  []reflect.Value // by variable, for those that live elsewhere
}

// The fields of a block. An action finds the call directly after yaegi's frame.
const (
	frameField = iota
	callField
	listField
	firstVariableField
)

func newBody(declaration *node, s *source) *body {
	types := *at[[]reflect.Type](declaration, nodeTypes) // ours, and then yaegi's temporaries
	b := &body{
		first:   *(*at[*node](declaration.last(), nodeStart)).exec(),
		results: s.results,
		kept:    make([]reflect.Value, len(types)),
	}
	for i, v := range s.variables {
		if types[i] != v.typ {
			panic(fmt.Sprintf("yaegi has made variable %d a %v, and not a %v", i, types[i], v.typ))
		}
		b.kept[i] = v.kept
	}
	fields := []reflect.StructField{
		frameField: {Name: "Frame", Type: frameType},
		callField:  {Name: "Call", Type: pointerType},
		listField:  {Name: "List", Type: reflect.ArrayOf(len(types), reflect.TypeFor[reflect.Value]())},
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

// run is a machine.Body.
func (b *body) run(call *machine.Frame, captured, args []reflect.Value) []reflect.Value {
	block := reflect.New(b.block).Elem()
	frame := unsafe.Pointer(block.UnsafeAddr())
	variables := unsafe.Slice((*reflect.Value)(unsafe.Pointer(block.Field(listField).UnsafeAddr())), len(b.kept))
	copy(variables, b.kept)
	for field, i := range b.own {
		variables[i] = block.Field(firstVariableField + field)
	}
	*(*[]reflect.Value)(unsafe.Add(frame, frameData.Offset)) = variables
	block.Field(callField).SetPointer(unsafe.Pointer(call))
	call.Variables = variables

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
