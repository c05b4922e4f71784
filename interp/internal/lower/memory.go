package lower

import (
	"cmp"
	"fmt"
	"go/types"
	"reflect"
	"slices"
	"unsafe"

	"golang.org/x/tools/go/ssa"

	"wardrop/interp/internal/machine"
	"wardrop/interp/internal/rtype"
)

// This file lowers variables, fields and elements. A variable that a closure or
// a pointer can see is made with new, so yaegi never decides what is shared.
// The checks are explicit, because yaegi's failures are package reflect's.

func (f *function) alloc(v *ssa.Alloc) {
	t := f.typeOf(v).Elem()
	switch {
	case v.Heap:
		f.assign(v, "new(%s)", f.symbols.typ(t))
	case counterOf(v) != nil:
		f.places[v] = f.places[counterOf(v)]
	case f.places[v] == "":
		f.places[v] = f.declare(t)
		if v.Block().Index > 0 && !f.isFilledAtOnce(v) {
			f.emit("%s = %s", f.places[v], f.zero(t))
		}
	}
	if f.fn.Recover != nil && slices.ContainsFunc(*v.Referrers(), func(user ssa.Instruction) bool { return user.Block() == f.fn.Recover }) {
		f.emit("%s(frame, %s)", f.hosted(func(args []reflect.Value) []reflect.Value {
			frameIn(args[0]).Result(args[1])
			return nil
		}, []reflect.Type{handleType, f.typeOf(v)}), f.operand(v))
	}
}

func frameIn(handle reflect.Value) *machine.Frame { return (*machine.Frame)(handle.UnsafePointer()) }

// isFilledAtOnce reports whether the first use of a variable assigns all of it.
func (f *function) isFilledAtOnce(v *ssa.Alloc) bool {
	first := len(f.block.code)
	for _, user := range *v.Referrers() {
		if i, here := f.block.index[user]; here {
			first = min(first, i)
		}
	}
	if first == len(f.block.code) {
		return false
	}
	store, ok := f.block.code[first].(*ssa.Store)
	return ok && store.Addr == v
}

// pointer returns a name for a pointer, checked not to be nil.
func (f *function) pointer(p ssa.Value) string {
	switch p.(type) {
	case *ssa.Global:
		return f.operand(p)
	case *ssa.Alloc, *ssa.FieldAddr, *ssa.IndexAddr:
		return f.named(p)
	case *ssa.FreeVar:
		if !isWrapper(f.fn) {
			return f.named(p)
		}
	}
	name := f.named(p)
	if !f.knows(f.notNil, p) {
		f.notNil = append(f.notNil, fact{p})
		f.failIf(name+" == nil", rtype.PanicNil)
	}
	return name
}

// place returns the text of what an address points to.
func (f *function) place(address ssa.Value) string {
	if text := f.directPlace(address); text != "" {
		return text
	}
	return "*" + f.pointer(address)
}

// directPlace is place, or nothing if that would go through a pointer.
func (f *function) directPlace(address ssa.Value) string {
	if g, ok := address.(*ssa.Global); ok {
		return f.global(g, g.Object())
	}
	return f.places[address]
}

// global returns a variable that is the session's own, and as quick as any other.
func (f *function) global(v ssa.Value, obj types.Object) string {
	if f.globals[v] == "" {
		kept := f.variable(obj).Elem()
		f.globals[v] = f.declare(kept.Type())
		f.variables[len(f.variables)-1].kept = kept
	}
	return f.globals[v]
}

// setPlace makes v the address of a place.
func (f *function) setPlace(v ssa.Value, text string) {
	if f.block.folded[v] {
		f.places[v] = text
	} else {
		f.assign(v, "&%s", text)
	}
}

func (f *function) load(v *ssa.UnOp) {
	if place := f.place(v.X); f.block.folded[v] {
		if isArithmetic(soleUser(v)) {
			place = cmp.Or(f.readOnly[v.X], place)
		}
		f.operands[v] = place
	} else {
		f.assign(v, "%s", place)
	}
}

func (f *function) store(in *ssa.Store) {
	if call := appendOf(in.Addr); call != nil { // the element waits in a variable
		end, here := f.block.index[call]
		if !here {
			end = beyond
		}
		f.operands[in.Addr] = f.temporary(f.typeOf(in.Val), end)
		f.emit("%s = %s", f.operands[in.Addr], f.operand(in.Val))
		return
	}
	value, place := f.operand(in.Val), f.place(in.Addr)
	if op, ok := in.Val.(*ssa.BinOp); ok && f.block.folded[op] && f.block.folded[op.X] && loaded(op.X) == in.Addr && f.update(place, op) {
		return
	}
	if value != place {
		f.emit("%s = %s", place, value)
	}
}

// large is the size beyond which a value is reached only by pointer. Each call
// has a variable for every place that the function mentions.
const large = 256

func (f *function) isLarge(address ssa.Value) bool {
	if index, ok := address.(*ssa.IndexAddr); ok {
		if t := f.typeOf(index.X); t.Kind() == reflect.Pointer && t.Elem().Size() > large && !isLocal(index.X) {
			return true
		}
	}
	return f.typeOf(address).Elem().Size() > large
}

func (f *function) fieldAddr(v *ssa.FieldAddr) {
	field, t := f.typeOf(v.X).Elem().Field(v.Field), f.typeOf(v).Elem()
	switch {
	case f.isLarge(v):
		offset := field.Offset
		add := func(p unsafe.Pointer) unsafe.Pointer { return unsafe.Add(p, offset) }
		f.assignCall(v, f.compiled(add, []reflect.Type{f.typeOf(v.X)}, f.typeOf(v)), f.pointer(v.X))
	case !isPlain(field, t):
		pointer := f.pointer(v.X)
		f.setPlace(v, f.hiddenField(pointer, field.Offset, t))
		// Package reflect does let a number be read from an unexported field.
		if f.block.folded[v] && !field.Anonymous && field.Type == t && field.Name != "_" {
			f.readOnly[v] = pointer + "." + field.Name
		}
	case f.directPlace(v.X) != "":
		f.setPlace(v, f.place(v.X)+"."+field.Name)
	default:
		f.setPlace(v, f.pointer(v.X)+"."+field.Name)
	}
}

func (f *function) field(v *ssa.Field) {
	field, t, x := f.typeOf(v.X).Field(v.Field), f.typeOf(v), f.named(v.X)
	if isPlain(field, t) {
		f.assign(v, "%s.%s", x, field.Name)
	} else {
		f.assign(v, "%s", f.hiddenField(f.copied("&"+x, reflect.PointerTo(f.typeOf(v.X))), field.Offset, t))
	}
}

// isPlain reports whether yaegi, which goes through package reflect, can use a field.
func isPlain(field reflect.StructField, t reflect.Type) bool {
	return field.IsExported() && !field.Anonymous && field.Type == t
}

// hiddenField reaches a field through a struct that has an exported one at the same offset.
func (f *function) hiddenField(pointer string, offset uintptr, t reflect.Type) string {
	twin := reflect.PointerTo(reflect.StructOf([]reflect.StructField{
		{Name: "Before", Type: reflect.ArrayOf(int(offset), reflect.TypeFor[byte]())},
		{Name: "Field", Type: t},
	}))
	return fmt.Sprintf("%s(%s(%s)).Field", f.symbols.typ(twin), f.symbols.typ(pointerType), pointer)
}

func (f *function) indexAddr(v *ssa.IndexAddr) {
	t, size := f.typeOf(v.X), f.typeOf(v).Elem().Size()
	var base string
	switch {
	case t.Kind() == reflect.Slice:
		base = f.named(v.X)
	case f.isLarge(v):
		base = f.pointer(v.X)
	case f.directPlace(v.X) != "":
		base = f.place(v.X)
	default:
		base = "(*" + f.pointer(v.X) + ")"
	}
	i := f.checkedIndex(v.X, v.Index, base)
	if !f.isLarge(v) {
		f.setPlace(v, base+"["+i+"]")
		return
	}
	var element any = func(p unsafe.Pointer, i int) unsafe.Pointer { return unsafe.Add(p, uintptr(i)*size) }
	if t.Kind() == reflect.Slice {
		element = func(s machine.Slice, i int) unsafe.Pointer { return unsafe.Add(s.Data, uintptr(i)*size) }
	}
	f.assignCall(v, f.compiled(element, []reflect.Type{t, intType}, f.typeOf(v)), base, i)
}

func (f *function) index(v *ssa.Index) {
	base := f.named(v.X)
	f.assign(v, "%s[%s]", base, f.checkedIndex(v.X, v.Index, base))
}

// checkedIndex returns an index that is in range. base is the name of x, if
// that is a slice or a string.
func (f *function) checkedIndex(x, index ssa.Value, base string) string {
	i, container := f.asInt(index), f.typeOf(x)
	// The address of a large element is computed, with no second check behind this one.
	in, isAddress := f.block.code[f.current].(*ssa.IndexAddr)
	trust := !isAddress || !f.isLarge(in)
	if trust && (f.knows(f.inBounds, x, index) || isRangeIndex(index) || f.loopBounds(x, index)) {
		return i
	}
	f.inBounds = append(f.inBounds, fact{x, index})
	var sized input
	length := -1
	switch container.Kind() {
	case reflect.Pointer:
		length = container.Elem().Len()
	case reflect.Array:
		length = container.Len()
	default:
		sized = f.inputOf(base)
	}
	if c, ok := index.(*ssa.Const); ok && c.Int64() < int64(length) {
		return i
	}
	site, unsigned, position := f.site(), is(index.Type(), types.IsUnsigned), f.inputOf(i)
	f.do(func(call *machine.Frame) {
		i, length := int(position.of(call).Int()), length
		if length < 0 {
			length = sized.of(call).Len()
		}
		if uint(i) >= uint(length) {
			call.At(site)
			machine.PanicIndex(i, length, unsigned)
		}
	})
	return i
}
