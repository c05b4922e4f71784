package progen

// A template that begins with ~ writes variables in the middle of an expression.

var anyExpressions = []string{
	"trace$(@, #T#)", "trace$(@, #T#)", "(*ptr$(#T#))", "any(#T#).(#:T#)",
	"func() #:T# { return #?T# }()", "[]#:T#{#?T#, #?T#}[#0|1#]", "[2]#:T#{#?T#, #?T#}[#I#&1]",
	"(struct{ a #:U#; B #:T# }{#?U#, #?T#}).B", "(map[bool]#:T#{true: #?T#, false: #!T#})[#bool#]",
	"~func() #:T# { #=U# = #U#; return #T# }()",
}

var integerExpressions = []string{
	"(#T# #+|-|*|&|¦|^|&^# #?T#)", "(#?T# #+|-|*|&|¦|^|&^# #T#)", "(#T# #+|-|*# #T#)",
	"(#T# #/|%# (#?T# | 1))", "(#T# #/|%# #1|2|7|8#)", "(#-|^|+##T#)",
	"(#T# #<<|>># #0|1|7|31|33|64#)", "(#?T# #<<|>># (#I# & #7|63|127#))",
	"#:T#(#I#)", "#:T#(tame$(float64(#F#)))", "#min|max#(#T#, #?T#, #?T#)", "sum$(#T#, #?T#)",
	"#:T#(len(#string#))", "#:T#(#int#)",
}

// A conversion around each product keeps the compiler from fusing it with a sum.
var floatExpressions = []string{
	"(#T# #+|-# #?T#)", "(#?T# #+|-|/# #T#)", "#:T#(#T# * #?T#)", "(#T# / #3|0.1|-7#)", "(-#T#)",
	"#:T#(#R#)", "#min|max#(#T#, #?T#)", "#:T#(math.#Sqrt|Floor|Abs|Round#(#float64#))",
	"#:T#(#real|imag#(#complex128#))", "#:T#(#Shape$#.Area())", "#:T#(#Point$#.y)",
}

var expressions = func() map[string][]string {
	m := map[string][]string{
		"complex128": {"(#T# #+|-|*# #?T#)", "(#?T# / #T#)", "complex(#float64#, #?float64#)", "complex128(#complex64#)", "(-#T#)"},
		"complex64":  {"(#T# #+|-|*# #?T#)", "complex(#float32#, #?float32#)", "complex64(#complex128#)"},
		"bool": {
			"(#O# #<|<=|>|>=|==|!=# #?O#)", "(#?O# #<|>=# #O#)", "(#C# #==|!=# #?C#)", "(#T# #&&|¦¦# #?T#)", "(#T# #&&|¦¦# #T#)", "(!#T#)",
			"(#any# == #any#)", "(#any# != #C#)", "strings.Contains(#string#, #?string#)", "slices.Contains(#[]int#, #?int#)",
		},
		"string": {
			"cut$(#T# + #?T#)", "(#T# + #!T#)", "string(rune(#I#))", "string([]#byte|rune#(#T#))", `(#T# + "xyz")[#1:|:2|1:3#]`,
			`cut$(fmt.Sprintf("%#v|+v|T|6v#", #C#))`, `fmt.Sprintf("%#d|x|05d|c|q|b#", #I#)`, `fmt.Sprintf("%#.2f|g|e|8.3v#", #F#)`,
			"strings.ToUpper(#T#)", "#min|max#(#T#, #?T#)", "#Level$#.String()", "strings.Map(func(r rune) rune { return r + 1 }, #T#)",
		},
		"Point$":              {"(Point${#?int#, #?float64#})", "(Point${y: #float64#})", "#map[int8]Point$#[#int8#&1]", "#Record$#.Point$", "(*#*Point$#)"},
		"Record$":             {"(Record${Point$: #Point$#, row: #[3]int#, ok: #bool#})", "(Record${Name: #string#, Level: #Level$#})", "(*#*Record$#)"},
		"Large$":              {"(Large${rows: [3][3]int{#[3]int#, 2: {#int#}}})", "(Large${Points: [3]Point$(#[]Point$#)})"},
		"Pair$[int8, string]": {"#T#.With(#?string#)", "(Pair$[int8, string]{#int8#, #string#})"},
		"[3]int":              {"[3]int{#int#, #?int#, #int#}", "[3]int{1: #int#}", "[3]int(#[]int#)", "#Record$#.row"},
		// An append has either no room or known room, so the growth of capacity never shows.
		"[]int": {
			"[]int{#int#, #?int#, #int#}", "append(#T#[:3:3], #?int#)", "append(#T#[:1:1], #T#[:3]...)", "#=[3]int#[:]", "#T#[:3]",
			"slices.Clone(#T#)", "slices.Sorted(slices.Values(#T#))", "~append(#T#[:2:3], #int#)",
		},
		"[]Point$":       {"[]Point${#Point$#, {X: #int#}, #Point$#}", "append(#T#[1:3:3], #Point$#)", "#=Large$#.Points[:]"},
		"map[string]int": {"map[string]int{#string#: #int#}", "maps.Clone(#T#)"},
		"*int":           {"(&#=int#)", "new(#int#)"},
		"*Point$":        {"(&#=Point$#)", "(&Point${#int#, #float64#})"},
		"*Record$":       {"(&#=Record$#)", "new(#Record$#)"},
		funcType: {
			"#Point$#.Plus", "#=Point$#.Move", "#*Record$#.#Plus|Move#",
			"(func(#.n# int) (_ int) { #{{#; #=int# += #+n int#; return #int# })",
		},
		"Shape$": {"Shape$(#Point$#)", "Shape$(#*Point$#)", "Shape$(#Record$#)", "Shape$(#Hours$#)"},
		"any":    {"any(#?C#)"},
	}
	for _, t := range integers {
		m[t] = integerExpressions
	}
	for _, t := range floats {
		m[t] = floatExpressions
	}
	m["int"] = append([]string{
		"#map[string]int#[#?string#]", "#[]int#[#0|2#]", "#[3]int#[uint(#I#)%3]", "len(#[]int#)", "#Point$#.Plus(#?T#)", "Point$.Plus(#Point$#, #T#)",
		"sum$(#[]int#...)", "slices.Max(#[]int#)", "(*#*int#)", `int((#string# + "z")[0])`,
		"~#func(int) int#(#?T#)", "~#=Point$#.Move(#?T#)", "~copy(#[]int#, #[]int#)",
	}, integerExpressions...)
	return m
}()
