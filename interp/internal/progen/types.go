package progen

import "slices"

// No expression may panic. So slices have at least three elements, and maps,
// pointers, functions and interfaces are never nil.

const funcType = "func(int) int"

var (
	integers   = []string{"int", "int8", "int16", "int32", "int64", "uint", "uint8", "uint16", "uint32", "uint64", "uintptr", "Level$"}
	floats     = []string{"float64", "float32", "Hours$"}
	complexes  = []string{"complex128", "complex64"}
	reals      = slices.Concat(integers, floats)
	numbers    = slices.Concat(reals, floats, complexes)
	ordered    = slices.Concat(reals, []string{"string"})
	scalars    = slices.Concat(numbers, []string{"string", "string", "bool", "bool"})
	values     = []string{"Point$", "Record$", "[3]int", "Large$", "Pair$[int8, string]"}
	composites = slices.Concat(values, []string{"[]int", "[]Point$", "map[string]int", "map[int8]Point$", "*int", "*Point$", "*Record$", funcType, "Shape$", "any"})
	allTypes   = slices.Concat(scalars, composites)
)

// classes are the letters that stand for a type in a template.
var classes = map[string][]string{
	"T": allTypes, "U": allTypes, "V": allTypes,
	"I": integers, "J": integers, "F": floats, "R": reals, "N": numbers, "O": ordered,
	"C": slices.Concat(scalars, values), "D": slices.Concat(scalars, values), // comparable and printable
}

// parts lists what can be reached from a variable _ of each type.
var parts = map[string][]variable{
	"Point$":  {{"_.X", "int"}, {"_.y", "float64"}},
	"*Point$": {{"_.X", "int"}, {"_.y", "float64"}, {"(*_)", "Point$"}},
	"Record$": recordParts, "*Record$": append(recordParts, variable{"(*_)", "Record$"}),
	"Large$":              {{"_.rows[][]", "int"}, {"_.rows[]", "[3]int"}, {"_.Points[]", "Point$"}, {"_.pad[]", "uint16"}},
	"Pair$[int8, string]": {{"_.Key", "int8"}, {"_.value", "string"}},
	"[3]int":              {{"_[]", "int"}},
	"[]int":               {{"_[]", "int"}},
	"[]Point$":            {{"_[]", "Point$"}, {"_[].X", "int"}, {"_[].y", "float64"}},
	"*int":                {{"(*_)", "int"}},
}

var recordParts = []variable{
	{"_.Point$", "Point$"}, {"_.X", "int"}, {"_.y", "float64"}, {"_.row", "[3]int"}, {"_.row[]", "int"},
	{"_.Name", "string"}, {"_.in.b", "uint8"}, {"_.in.F", "float32"}, {"_.Level", "Level$"}, {"_.ok", "bool"},
}

var floatLiterals = []string{"0.1", "-2.5", "3", "1e10", "1.0/3", "7/2", "16777217", "1e-7", "0", "math.Pi", "-1e30", "0.75"}

// literals has every type but the integers.
var literals = map[string][]string{
	"float64": floatLiterals, "float32": floatLiterals, "Hours$": floatLiterals,
	"complex128": {"1+2i", "0.1i", "-3", "2.5-1e3i"}, "complex64": {"1+2i", "0.1i", "-3"},
	"string":              {`""`, `"a"`, `"bus"`, `"héé"`, `"a\xffb"`, `"線 7"`, "`q\"\\`"},
	"bool":                {"true", "false", "1 < 2"},
	"Point$":              {"Point${#!int#, #!float64#}", "Point${y: #!float64#}"},
	"Record$":             {"Record${}", "Record${Point$: #!Point$#, row: #![3]int#, Name: #!string#}"},
	"Large$":              {"Large${}", "Large${rows: [3][3]int{1: #![3]int#}}"},
	"Pair$[int8, string]": {"Pair$[int8, string]{#!int8#, #!string#}"},
	"[3]int":              {"[3]int{#!int#, #!int#, 3}", "[...]int{2: #!int#}"},
	"[]int":               {"[]int{#!int#, 5, #!int#, 1}", "make([]int, 3)"},
	"[]Point$":            {"[]Point${{1, 2}, #!Point$#, {X: -4}}"},
	"map[string]int":      {"map[string]int{}", `map[string]int{"a": #!int#, "bus": 2}`},
	"map[int8]Point$":     {"map[int8]Point${0: {1, 2}, 1: #!Point$#}"},
	"*int":                {"new(int)", "new(#!int#)"},
	"*Point$":             {"&#!Point$#"},
	"*Record$":            {"&#!Record$#"},
	funcType:              {"func(n int) int { return n + #!int8# }", "(#!Point$#).Plus"},
	"Shape$":              {"Shape$(#!Point$#)", "Shape$(Hours$(#!Hours$#))", "Shape$(&#!Record$#)"},
	"any":                 {"any(#:C#(#!C#))"},
}

// A program has those of the declarations that it names.
var declarations = []struct{ name, source string }{
	{"Level$", "type Level$ int32\nfunc (l Level$) String() string { return \"L\" + strconv.Itoa(int(l)) }"},
	{"Hours$", "type Hours$ float64\nfunc (h Hours$) Area() float64 { return float64(h) / 4 }"},
	{"Point$", `type Point$ struct { X int; y float64 }
func (p Point$) Area() float64 { p.X++; return float64(p.X) + p.y }
func (p Point$) Plus(n int) int { return p.X + n }
func (p *Point$) Move(n int) int { p.X += n; p.y--; return p.X }`},
	{"Record$", "type Record$ struct { ok bool; Point$; row [3]int; Name string; in struct { b uint8; F float32 }; Level Level$ }"},
	{"Large$", "type Large$ struct { rows [3][3]int; pad [#3|40|150#]uint16; Points [3]Point$ }"},
	{"Pair$", "type Pair$[K comparable, V any] struct { Key K; value V }\nfunc (p Pair$[K, V]) With(v V) Pair$[K, V] { p.value = v; return p }"},
	{"Shape$", "type Shape$ interface { Area() float64 }"},
	{"ptr$", "func ptr$[T any](v T) *T { return &v }"},
	{"set$", "func set$[T any](p *T, v T) T { old := *p; *p = v; return old }"},
	{"second$", "func second$[A, B any](_ A, b B) B { return b }"},
	{"trace$", "func trace$[T any](n int, v T) T { fmt.Print(n, \":\"); return v }"},
	{"swap$", "func swap$[A, B any](a A, b B) (B, A) { return b, a }"},
	{"sum$", "func sum$[T ~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr](xs ...T) (s T) { for _, x := range xs { s += x }; return }"},
	{"cut$", "func cut$(s string) string { return s[max(0, len(s)-12):] }"},
	{"tame$", "func tame$(x float64) float64 { if x = math.Abs(x); x < 127 { return x }; return 1.5 }"},
	{"each$", "func each$[T any](xs ...T) func(func(int, T) bool) { return func(yield func(int, T) bool) { defer fmt.Println(\"end\"); for i, x := range xs { if !yield(i, x) { return } } } }"},
}
