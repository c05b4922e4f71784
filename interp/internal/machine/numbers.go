package machine

import (
	"cmp"
	"reflect"
)

// Conversion returns the compiled conversion between two kinds of number, or
// nil. Package reflect goes by way of 64 bits, which rounds twice and overflows
// differently.
func Conversion(from, to reflect.Kind) func(src, dest reflect.Value) {
	switch {
	case from >= reflect.Int && from <= reflect.Int64:
		return conversion(reflect.Value.Int, to)
	case from >= reflect.Uint && from <= reflect.Uintptr:
		return conversion(reflect.Value.Uint, to)
	case from == reflect.Float32 || from == reflect.Float64:
		return conversion(reflect.Value.Float, to)
	}
	return nil
}

func conversion[T int64 | uint64 | float64](get func(reflect.Value) T, to reflect.Kind) func(src, dest reflect.Value) {
	switch to {
	case reflect.Int8, reflect.Int16, reflect.Int32:
		return func(src, dest reflect.Value) { dest.SetInt(int64(int32(get(src)))) }
	case reflect.Int, reflect.Int64:
		return func(src, dest reflect.Value) { dest.SetInt(int64(get(src))) }
	case reflect.Uint8, reflect.Uint16:
		return func(src, dest reflect.Value) { dest.SetUint(uint64(uint16(get(src)))) }
	case reflect.Uint32:
		return func(src, dest reflect.Value) { dest.SetUint(uint64(uint32(get(src)))) }
	case reflect.Uint, reflect.Uint64, reflect.Uintptr:
		return func(src, dest reflect.Value) { dest.SetUint(uint64(get(src))) }
	case reflect.Float32:
		return func(src, dest reflect.Value) { dest.SetFloat(float64(float32(get(src)))) }
	case reflect.Float64:
		return func(src, dest reflect.Value) { dest.SetFloat(float64(get(src))) }
	}
	return nil
}

// Extremes holds min and max, in that order, for two values of each kind.
var Extremes = map[reflect.Kind][2]any{
	reflect.Int: extremes[int](), reflect.Int8: extremes[int8](), reflect.Int16: extremes[int16](),
	reflect.Int32: extremes[int32](), reflect.Int64: extremes[int64](),
	reflect.Uint: extremes[uint](), reflect.Uint8: extremes[uint8](), reflect.Uint16: extremes[uint16](),
	reflect.Uint32: extremes[uint32](), reflect.Uint64: extremes[uint64](), reflect.Uintptr: extremes[uintptr](),
	reflect.Float32: extremes[float32](), reflect.Float64: extremes[float64](), reflect.String: extremes[string](),
}

func extremes[T cmp.Ordered]() [2]any {
	return [2]any{func(a, b T) T { return min(a, b) }, func(a, b T) T { return max(a, b) }}
}
