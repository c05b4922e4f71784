package machine

import (
	"reflect"
	"unicode/utf8"
	"unsafe"
)

// The failures here come from doing the same thing to a compiled value, so a
// script recovers the runtime's own error, with its wording and its numbers.

// A Slice is laid out like a slice of any type.
type Slice struct {
	Data     unsafe.Pointer
	Len, Cap int
}

func (s Slice) dummy() []struct{} { return make([]struct{}, s.Len, s.Cap) }

// PanicIndex raises the error for an index that is out of range.
func PanicIndex(index, length int, unsigned bool) {
	if unsigned {
		_ = make([]struct{}, length)[uint(index)]
	}
	_ = make([]struct{}, length)[index]
}

var zero, minusOne = 0, -1

// PanicDivide raises the error for an integer division by zero.
func PanicDivide() { _ = 1 / zero }

// PanicShift raises the error for a shift by a negative count.
func PanicShift() { _ = 1 << minusOne }

// Bounds says which indexes a slice expression has, and what it slices.
type Bounds struct {
	HasHigh, HasMax bool
	Array           bool
	Size            uintptr // of an element
}

// Slice is the slice expression.
func (b Bounds) Slice(s Slice, low, high, limit int) Slice {
	if !b.HasHigh {
		high = s.Len
	}
	if !b.HasMax {
		limit = s.Cap
	}
	if low < 0 || low > high || high > limit || limit > s.Cap {
		switch {
		case b.Array && b.HasMax && limit > s.Cap:
			panic(boundsError(limit, s.Len, maxPastLength))
		case b.HasMax:
			_ = s.dummy()[low:high:limit]
		case b.Array && high > s.Len:
			panic(boundsError(high, s.Len, highPastLength))
		default:
			_ = s.dummy()[low:high]
		}
	}
	if limit > low { // an empty result must not point past the end
		s.Data = unsafe.Add(s.Data, uintptr(low)*b.Size)
	}
	return Slice{s.Data, high - low, limit - low}
}

// MakeSlice is make for a slice type.
func MakeSlice(t reflect.Type, length, capacity int) reflect.Value {
	if size := t.Elem().Size(); size > 0 && uint64(max(length, capacity, 0)) > 1<<48/uint64(size) {
		capacity = -1
		if uint64(length) > 1<<48/uint64(size) {
			length = -1
		}
	}
	if length < 0 || length > capacity {
		_ = make([]struct{}, length, capacity)
	}
	return reflect.MakeSlice(t, length, capacity)
}

// Append is append(s, more...).
func Append(s, more reflect.Value) reflect.Value {
	if s.Len()+more.Len() < 0 {
		return reflect.ValueOf(append(make([]struct{}, s.Len()), make([]struct{}, more.Len())...))
	}
	return reflect.AppendSlice(s, more)
}

// ArrayPointer converts a slice to a pointer to an array of the given length.
func ArrayPointer(s Slice, length int) unsafe.Pointer {
	if s.Len < length {
		panic(boundsError(length, s.Len, tooShortToConvert))
	}
	return s.Data
}

// The runtime's codes for the faults that only an array of that very length could raise.
const (
	highPastLength    = 1
	maxPastLength     = 4
	tooShortToConvert = 8
)

// boundsError provokes an error of the runtime's type, and fills in its fields.
func boundsError(want, have int, code uint8) (err any) {
	defer func() {
		e := reflect.New(reflect.TypeOf(recover()))
		fields := (*struct {
			x      int64
			y      int
			signed bool
			code   uint8
		})(e.UnsafePointer())
		fields.x, fields.y, fields.signed, fields.code = int64(want), have, true, code
		err = e.Elem().Interface()
	}()
	return (*[1]byte)(make([]byte, zero))
}

// An Iterator is the state of a range over a map or a string.
type Iterator struct {
	entries *reflect.MapIter
	text    string
	offset  int
}

// Range begins a range over a map or a string.
func Range(v reflect.Value) *Iterator {
	if v.Kind() == reflect.String {
		return &Iterator{text: v.String()}
	}
	return &Iterator{entries: v.MapRange()}
}

// NextRune returns the next offset and rune of a string.
func (it *Iterator) NextRune() (ok bool, offset int, r rune) {
	r, size := utf8.DecodeRuneInString(it.text[it.offset:])
	it.offset += size
	return size > 0, it.offset - size, r
}

// NextEntry returns the next entry of a map.
func (it *Iterator) NextEntry() (ok bool, key, value reflect.Value) {
	if !it.entries.Next() {
		return false, key, value
	}
	return true, it.entries.Key(), it.entries.Value()
}
