// Package progen writes random, well-typed Go programs, for comparing the
// interpreter with the compiler. A program always ends, and prints its state
// often, each time after the number of the line that prints it.
//
// Programs are grown from templates: Go text with holes between # signs.
//
//	#T#      an expression of type T that is not constant
//	#?T#     the same, or a constant
//	#!T#     a literal
//	#=T#     a variable, or a part of one
//	#:T#     the name of the type
//	#.a#     a new name, the same throughout the template
//	#+a T#   that name, which later holes may use as a variable of type T
//	#{#      some statements; #{{# begins a function's body
//	#x|y#    x or y
//
// T is a type or a letter from classes. A $ becomes the seed, so that many
// programs can share a package, and an @ becomes the number of its line.
package progen

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// A Program is the parts of a main package.
type Program struct {
	Seed  int
	Decls string // names at package level end in the seed
	Body  string // the statements of main
}

// Imports are the packages that programs use.
var Imports = []string{"fmt", "maps", "math", "slices", "sort", "strconv", "strings"}

// Header returns a package clause and the imports that source needs, on one line.
func Header(source string) string {
	header := "package main"
	for _, path := range Imports {
		if strings.Contains(source, path+".") {
			header += "; import " + strconv.Quote(path)
		}
	}
	return header + "\n"
}

// Source returns the whole program.
func (p Program) Source() string {
	return Header(p.Decls+p.Body) + p.Decls + "func main() {\n" + p.Body + "}\n"
}

// New returns the program for a seed, which must not be negative. Where the seed
// is a multiple of four, calls may write variables that the same statement reads.
// Go leaves that order open, so only the compiler's habits decide the output.
func New(seed int) Program {
	g := &generator{Rand: rand.New(rand.NewPCG(uint64(seed), 0)), unordered: seed%4 == 0}
	g.favourites = []string{"int", g.pick(integers), g.pick(numbers), g.pick(composites), g.pick(allTypes)}
	decls := "var fuel$ = 25\n"
	for _, t := range g.favourites {
		g.global(t)
	}
	for range 1 + g.IntN(2) {
		f := function{g.fresh("f") + "_$", g.pick(g.favourites), g.pick(g.favourites)}
		g.budget = 2
		decls += "func " + f.name + g.nested(g.signature(f.parameter, f.result)) + "\n"
		g.functions = append(g.functions, f)
	}
	var body string
	for _, t := range g.favourites {
		body += g.expand("#.a# := #:T#(#!T#); _ = #+a T#\n", bindings{"T": t})
	}
	for g.budget = 12; g.budget > 0; {
		body += g.statement()
	}
	body += show(g.visible()) + "\n"
	for _, v := range g.globals {
		decls += fmt.Sprintf("var %s %s = %s\n", v.name, v.typ, g.literal(v.typ))
	}
	decls = g.support(decls+body) + decls

	line := 1
	finish := func(text string) string {
		lines := strings.SplitAfter(strings.ReplaceAll(text, "$", strconv.Itoa(seed)), "\n")
		for i := range lines {
			line++
			lines[i] = strings.ReplaceAll(lines[i], "@", strconv.Itoa(line))
		}
		return strings.Join(lines, "")
	}
	return Program{seed, finish(decls), finish(body)}
}

type variable struct{ name, typ string }

type function struct{ name, parameter, result string }

// bindings are a template's choices of types and names.
type bindings map[string]string

type generator struct {
	*rand.Rand
	unordered  bool
	favourites []string // types that most statements use, so that they meet
	globals    []variable
	scope      []variable
	read       []variable // what the current statement has read so far
	touched    []variable // what the current statement may have written
	functions  []function
	names      int
	budget     int // statements left
	depth      int // of expressions
	nesting    int // of blocks
}

func (g *generator) pick(from []string) string { return from[g.IntN(len(from))] }

// template picks one of a list, without those marked ~ unless the order may be open.
func (g *generator) template(from []string) string {
	for {
		if text, marked := strings.CutPrefix(g.pick(from), "~"); !marked || g.unordered {
			return text
		}
	}
}

func (g *generator) fresh(prefix string) string {
	g.names++
	return prefix + strconv.Itoa(g.names)
}

func (g *generator) global(t string) {
	g.globals = append(g.globals, variable{g.fresh("g") + "_$", t})
}

func (g *generator) visible() []variable { return slices.Concat(g.globals, g.scope) }

// nested expands a template whose variables end with it.
func (g *generator) nested(template string, b bindings) string {
	defer func(n int) { g.scope = g.scope[:n] }(len(g.scope))
	return g.expand(template, b)
}

func (g *generator) expand(template string, b bindings) string {
	parts := strings.Split(template, "#")
	for i := 1; i < len(parts); i += 2 {
		parts[i] = g.fill(parts[i], b)
	}
	return strings.Join(parts, "")
}

func (g *generator) fill(hole string, b bindings) string {
	if strings.Contains(hole, "|") {
		return strings.ReplaceAll(g.pick(strings.Split(hole, "|")), "¦", "|")
	}
	switch rest := hole[1:]; hole[0] {
	case '?':
		if t := g.resolve(rest, b); g.IntN(3) == 0 && slices.Contains(scalars, t) {
			return t + "(" + g.literal(t) + ")"
		}
		return g.expression(g.resolve(rest, b))
	case '!':
		return g.literal(g.resolve(rest, b))
	case '=':
		place, v := g.place(g.resolve(rest, b))
		g.touched = append(g.touched, v)
		return place
	case ':':
		if t := g.resolve(rest, b); t[0] != '*' && !strings.HasPrefix(t, "func") {
			return t
		}
		return "(" + g.resolve(rest, b) + ")"
	case '.':
		if b[rest] == "" {
			b[rest] = g.fresh(rest)
		}
		return b[rest]
	case '+':
		name, t, _ := strings.Cut(rest, " ")
		v := variable{g.fill("."+name, b), g.resolve(t, b)}
		g.scope, g.touched = append(g.scope, v), append(g.touched, v)
		return v.name
	case '{':
		if rest != "" {
			// Calls through variables may recurse, and stop when the fuel runs out.
			return "if fuel$--; fuel$ < 0 { return }"
		}
		return g.block()
	}
	return g.expression(g.resolve(hole, b))
}

func (g *generator) resolve(t string, b bindings) string {
	if class := classes[t]; class != nil && b[t] == "" {
		b[t] = g.pick(class)
		if favourite := g.pick(g.favourites); g.IntN(4) > 0 && slices.Contains(class, favourite) {
			b[t] = favourite
		}
	}
	if b[t] != "" {
		return b[t]
	}
	return t
}

func (g *generator) signature(parameter, result string) (string, bindings) {
	return "(#.p# #:U#) (#.r# #:T#) {\n#.r# = #!T#; #{{#; _, _ = #+p U#, #+r T#\n#{##=V# = #V#\nreturn #?T#\n}",
		bindings{"U": parameter, "T": result}
}

func (g *generator) block() string {
	defer func(n, depth int) { g.scope, g.depth = g.scope[:n], depth; g.nesting-- }(len(g.scope), g.depth)
	g.nesting++
	g.depth = 0
	text := g.statement()
	if g.budget > 0 && g.IntN(2) == 0 {
		text += g.statement()
	}
	return text
}

// statement returns a statement, and one that prints what it wrote.
func (g *generator) statement() string {
	defer func(outer []variable) { g.touched = outer }(g.touched)
	g.touched, g.read = nil, nil
	g.budget--
	var text string
	switch n := g.IntN(10); {
	case n < 3 && g.budget > 0 && g.nesting < 3:
		text = g.nested(g.template(compoundStatements), bindings{})
	case n == 3 && len(g.functions) > 0:
		f := g.functions[g.IntN(len(g.functions))]
		text = g.expand("#.a# := "+f.name+"(#?U#); _ = #+a T#", bindings{"U": f.parameter, "T": f.result})
	default:
		text = g.expand(g.template(simpleStatements), bindings{})
	}
	var visible []variable
	for _, v := range g.visible() {
		if slices.Contains(g.touched, v) {
			visible = append(visible, v)
		}
	}
	if len(visible) == 0 {
		return text + "\n"
	}
	return text + "\n" + show(visible) + "\n"
}

func show(variables []variable) string {
	text := "fmt.Println(@"
	for _, v := range variables {
		switch v.typ[0] {
		case '*':
			text += ", *" + v.name
		default:
			if text += ", " + v.name; v.typ == funcType {
				text += " != nil"
			}
		}
	}
	return text + ")"
}

// place returns something addressable, and the variable that it is reached from.
func (g *generator) place(t string) (string, variable) {
	var paths []string
	var roots []variable
	for _, v := range g.visible() {
		if v.typ == t {
			paths, roots = append(paths, v.name, v.name), append(roots, v, v)
		}
		for _, part := range parts[v.typ] {
			if part.typ == t {
				paths, roots = append(paths, strings.ReplaceAll(part.name, "_", v.name)), append(roots, v)
			}
		}
	}
	if len(paths) == 0 {
		g.global(t)
		return g.place(t)
	}
	i := g.IntN(len(paths))
	g.read = append(g.read, roots[i])
	index := g.pick([]string{"0", "1", "2"})
	if strings.Contains(paths[i], "[]") && g.depth < 3 && g.IntN(2) == 0 {
		index = g.expand("uint(#I#)%3", bindings{})
	}
	return strings.ReplaceAll(paths[i], "[]", "["+index+"]"), roots[i]
}

func (g *generator) expression(t string) string {
	g.depth++
	defer func() { g.depth-- }()
	if g.unordered && len(g.read) > 0 && g.IntN(4) == 0 {
		if v := g.read[g.IntN(len(g.read))]; slices.Contains(g.visible(), v) {
			return g.expand("second$(set$(&"+v.name+", #!U#), #T#)", bindings{"U": v.typ, "T": t})
		}
	}
	if g.IntN(4) < g.depth {
		place, _ := g.place(t)
		return place
	}
	if g.unordered && g.IntN(5) == 0 {
		for _, f := range g.functions {
			if f.result == t && g.IntN(2) == 0 {
				return f.name + "(" + g.expression(f.parameter) + ")"
			}
		}
		return g.expand("set$(&#=T#, #?T#)", bindings{"T": t})
	}
	from := expressions[t]
	if g.IntN(5) == 0 || from == nil {
		from = anyExpressions
	}
	return g.nested(g.template(from), bindings{"T": t})
}

func (g *generator) literal(t string) string {
	if from := literals[t]; from != nil {
		return g.expand(g.pick(from), bindings{"T": t})
	}
	bits, err := strconv.Atoi(strings.TrimLeft(t, "uint"))
	if err != nil {
		bits = 32 // which suits int on any machine
	}
	if t[0] != 'u' {
		bits--
	}
	largest := ^uint64(0) >> (64 - bits)
	n := []uint64{largest, largest/2 + 1, g.Uint64() & largest, g.Uint64N(100), g.Uint64N(10), g.Uint64N(4)}[g.IntN(6)]
	if t[0] != 'u' && g.IntN(3) == 0 {
		return strconv.FormatInt(-int64(n)-1, 10)
	}
	return strconv.FormatUint(n, 10)
}

// support returns the declarations that text needs, directly or not.
func (g *generator) support(text string) string {
	var needed string
	done := map[string]bool{}
	for again := true; again; {
		again = false
		for _, d := range declarations {
			if !done[d.name] && strings.Contains(text+needed, d.name) {
				done[d.name], again = true, true
				needed += g.expand(d.source, bindings{}) + "\n"
			}
		}
	}
	return needed
}
