// Package lower turns a checked cell into the small subset of Go that yaegi
// runs correctly, and has yaegi compile it.
//
// The cell first becomes go/ssa's control-flow graph, which settles scopes,
// loops, switches, closures, generics and constants as the language defines
// them. Each instruction then becomes one plain statement on typed variables,
// joined by gotos. yaegi sees no type, constant, closure or defer of the
// script's: all of those are compiled symbols.
package lower

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
	"strings"
	"unsafe"

	"golang.org/x/tools/go/ssa"

	"wardrop/interp/internal/check"
	"wardrop/interp/internal/machine"
	"wardrop/interp/internal/rtype"
	"wardrop/stdlib"
)

// A Program is the code and the variables of a session. It is not safe for
// concurrent use.
type Program struct {
	Importer *stdlib.Importer

	ssa       *ssa.Program
	machine   *machine.Machine
	types     *rtype.Mapper
	shares    map[types.Object]types.Object
	storage   map[types.Object]unsafe.Pointer // of variables, and of functions, which a cell may replace
	funcs     map[any]*machine.Func           // by *ssa.Function, or by object for a method
	lowered   map[*ssa.Function]bool
	converted map[token.Pos]bool // of all cells, as a later one may instantiate their generic functions
	unit      *unit              // what is being compiled
}

// NewProgram returns an empty Program.
func NewProgram(fset *token.FileSet, m *machine.Machine) *Program {
	p := &Program{
		ssa:       ssa.NewProgram(fset, ssa.NaiveForm|ssa.InstantiateGenerics|ssa.BareInits),
		machine:   m,
		shares:    map[types.Object]types.Object{},
		storage:   map[types.Object]unsafe.Pointer{},
		funcs:     map[any]*machine.Func{},
		converted: map[token.Pos]bool{},
		lowered:   map[*ssa.Function]bool{},
	}
	p.Importer = stdlib.NewImporter(fset, func(pkg *types.Package, files []*ast.File, info *types.Info) {
		p.ssa.CreatePackage(pkg, files, info, true).Build()
	})
	p.types = rtype.NewMapper(p.compiledType, p.method)
	return p
}

func (p *Program) compiledType(obj *types.TypeName) (reflect.Type, bool) {
	switch obj.Pkg().Path() + "." + obj.Name() {
	case "$ssa.deferStack":
		return reflect.TypeFor[*machine.Frame](), true
	case "$ssa.rangeIter":
		return reflect.TypeFor[*machine.Iterator](), true
	}
	return p.Importer.Type(obj)
}

// Compile compiles a cell. Until the function that it returns is called, to run
// the cell, earlier code is as it was. If there are problems, Compile discards the cell.
func (p *Program) Compile(cell *check.Cell) (run func(), problems []check.Problem) {
	u := newUnit(p, cell)
	p.unit = u
	u.attempt(cell.Main.Pos(), func() { run = u.compile() })
	if u.problems != nil {
		cell.Discard()
		p.unit = newUnit(p, cell)
		p.types.Extend(cell.Extended)
		p.unit.attempt(cell.Main.Pos(), p.unit.finish)
		return nil, u.problems
	}
	return run, nil
}

// A unit is the functions that are compiled for one cell.
type unit struct {
	*Program
	cell     *check.Cell
	symbols  *symbols
	queue    []job
	done     []job
	links    []func() // the changes that earlier code can see
	problems []check.Problem
	pos      token.Pos // the last place in the cell that has been looked at
}

type job struct {
	fn     *ssa.Function
	target *machine.Func
	from   token.Pos // where the cell needs it
	source *source   // nil if lowering failed
}

func newUnit(p *Program, cell *check.Cell) *unit {
	return &unit{Program: p, cell: cell, symbols: newSymbols(), pos: cell.Main.Pos()}
}

// A refusal is the panic that abandons a function which cannot be run correctly.
type refusal string

// attempt turns any failure of f into a problem, so that nothing half made runs.
func (u *unit) attempt(pos token.Pos, f func()) {
	u.pos = pos
	defer func() {
		switch v := recover().(type) {
		case nil:
		case refusal:
			u.problems = append(u.problems, check.Problem{Pos: u.pos, Message: string(v)})
		default:
			u.problems = append(u.problems, check.Problem{Pos: u.pos, Message: check.Fault(v)})
		}
	}()
	f()
}

func (u *unit) compile() (run func()) {
	cell := u.cell
	for obj, old := range cell.Shares {
		u.shares[obj] = old
	}
	pkg := u.ssa.CreatePackage(cell.Package, []*ast.File{cell.File}, cell.Info, false)
	pkg.Build()
	noteConversions(cell.File, cell.Info, u.converted)
	u.types.Extend(cell.Extended)
	for _, d := range cell.File.Decls {
		if d, ok := d.(*ast.FuncDecl); ok && d.Body != nil && d.Name.Name != "_" {
			u.pos = d.Pos()
			u.declare(cell.Info.Defs[d.Name].(*types.Func))
		}
	}
	for v, value := range cell.Presets {
		variable, preset := u.variable(v).Elem(), constantOf(value, u.types.Of(v.Type()))
		u.links = append(u.links, func() { variable.Set(preset) })
	}
	steps := []reflect.Value{u.scriptValue(pkg.Func("init")), u.scriptValue(u.ssa.FuncValue(cell.Main))}
	u.finish()
	return func() {
		for _, link := range u.links {
			link()
		}
		for _, step := range steps {
			step.Interface().(func())()
		}
	}
}

// declare compiles a function or method that the cell declares.
func (u *unit) declare(obj *types.Func) {
	sig := obj.Signature()
	if sig.TypeParams().Len() > 0 || sig.RecvTypeParams().Len() > 0 {
		return // each instance is compiled where it is needed
	}
	fn := u.ssa.FuncValue(obj)
	value := u.scriptValue(fn)
	if u.isReplaceable(fn) {
		variable := u.variable(obj).Elem()
		u.links = append(u.links, func() { variable.Set(value) })
	}
}

// finish lowers and compiles all that has been asked for.
func (u *unit) finish() {
	for more := true; more; {
		for len(u.queue) > 0 {
			j := u.queue[0]
			u.queue = u.queue[1:]
			u.attempt(j.from, func() { j.source = lowerFunction(u, j.fn, fmt.Sprint("F", len(u.done))) })
			u.done = append(u.done, j)
		}
		var err error
		if more, err = u.types.Finish(); err != nil {
			u.problems = append(u.problems, check.Problem{Pos: u.pos, Message: err.Error()})
		}
	}
	compiler := u.symbols.compiler()
	for _, j := range u.done {
		var body machine.Body = func(*machine.Frame, []reflect.Value, []reflect.Value) []reflect.Value {
			panic(j.fn.Name() + " is not supported")
		}
		if j.source != nil {
			u.attempt(j.from, func() { body = compiler(j.source) })
		}
		signature := u.flatType(j.fn.Signature, j.fn.Signature.Variadic())
		define := func() {
			j.target.Define(body, signature, &machine.Site{Pos: j.fn.Pos(), Function: nameOf(j.fn)}, isWrapper(j.fn))
		}
		if u.shares[j.fn.Object()] != nil && isDeclared(j.fn) {
			u.links = append(u.links, define)
		} else {
			define()
		}
	}
}

// original returns the first of the declarations that share obj's storage.
func (p *Program) original(obj types.Object) types.Object {
	for p.shares[obj] != nil {
		obj = p.shares[obj]
	}
	return obj
}

// variable returns a pointer to a package-level variable, or to where a function is kept.
func (p *Program) variable(obj types.Object) reflect.Value {
	t, key := p.types.Of(obj.Type()), p.original(obj)
	if p.storage[key] == nil {
		pointer, compiled := p.Importer.Value(obj)
		if !compiled {
			pointer = reflect.New(t)
		}
		p.storage[key] = pointer.UnsafePointer()
	}
	return reflect.NewAt(t, p.storage[key])
}

// isDeclared reports whether fn is the one and only function for its object.
func isDeclared(fn *ssa.Function) bool {
	return fn.Object() != nil && fn.Origin() == nil && (fn.Synthetic == "" || strings.HasPrefix(fn.Synthetic, "from type"))
}

func isWrapper(fn *ssa.Function) bool {
	return fn.Object() != nil && fn.Origin() == nil && !isDeclared(fn)
}

// isReplaceable reports whether a later cell can declare fn again, as a
// function or as a variable. Such a function is kept in a variable.
func (p *Program) isReplaceable(fn *ssa.Function) bool {
	return isDeclared(fn) && fn.Signature.Recv() == nil && fn.Object().Pkg().Path() == "main" && token.IsIdentifier(fn.Name())
}

// script returns the machine's function for fn, and sees that it gets compiled.
func (u *unit) script(fn *ssa.Function) *machine.Func {
	var key any = fn
	if isDeclared(fn) && !u.isReplaceable(fn) {
		key = u.original(fn.Object())
	}
	if u.funcs[key] == nil {
		u.funcs[key] = u.newFunc(fn)
	}
	if fn.Blocks != nil && !u.lowered[fn] {
		u.lowered[fn] = true
		u.queue = append(u.queue, job{fn: fn, target: u.funcs[key], from: u.pos})
	}
	return u.funcs[key]
}

func (p *Program) newFunc(fn *ssa.Function) *machine.Func {
	return p.machine.NewFunc(p.flatType(fn.Signature, fn.Signature.Variadic()))
}

func (u *unit) scriptValue(fn *ssa.Function) reflect.Value {
	return u.script(fn).Value(u.flatType(fn.Signature, fn.Signature.Variadic()), nil)
}

// funcValue returns any function that captures nothing, with its receiver first.
func (u *unit) funcValue(fn *ssa.Function) reflect.Value {
	obj, _ := fn.Object().(*types.Func)
	t := u.flatType(fn.Signature, fn.Signature.Variadic())
	switch {
	case u.cell.Hooks[obj] != nil:
		return reflect.MakeFunc(t, u.cell.Hooks[obj])
	case u.isScript(fn):
		return u.scriptValue(fn)
	}
	return rtype.As(u.compiledFunc(fn, t), t)
}

// isScript reports whether fn is interpreted.
func (u *unit) isScript(fn *ssa.Function) bool {
	obj, _ := fn.Object().(*types.Func)
	return u.cell.Hooks[obj] == nil && (fn.Blocks != nil || obj.Pkg().Path() == "main")
}

// method supplies the methods of run-time types.
func (p *Program) method(obj *types.Func) reflect.Value {
	u, receiver := p.unit, obj.Signature().Recv().Type()
	if obj.Origin() == obj { // go/ssa's method sets would not show what later cells add
		fn := p.ssa.FuncValue(obj)
		if fn == nil {
			fn = p.ssa.NewFunction(obj.Name(), obj.Signature(), "")
			if p.funcs[obj] == nil {
				p.funcs[obj] = p.newFunc(fn)
			}
			return p.funcs[obj].Value(u.flatType(fn.Signature, false), nil)
		}
		return u.funcValue(fn)
	}
	return u.funcValue(p.ssa.MethodValue(types.NewMethodSet(receiver).Lookup(obj.Pkg(), obj.Name())))
}

// params returns the types of a signature's receiver and parameters.
func (p *Program) params(sig *types.Signature) []reflect.Type {
	var list []reflect.Type
	if sig.Recv() != nil {
		list = append(list, p.types.Of(sig.Recv().Type()))
	}
	return append(list, p.types.Tuple(sig.Params())...)
}

func (p *Program) flatType(sig *types.Signature, variadic bool) reflect.Type {
	return reflect.FuncOf(p.params(sig), p.types.Tuple(sig.Results()), variadic)
}

// nameOf returns what a call stack calls fn, or nothing if it should not show.
func nameOf(fn *ssa.Function) string {
	name, _, _ := strings.Cut(fn.Name(), "[")
	switch {
	case isWrapper(fn):
		return ""
	case fn.Parent() != nil && fn.Synthetic != "": // the body of a range over a function
		return nameOf(fn.Parent())
	case fn.Parent() != nil:
		return "func literal"
	case name == "init" || strings.HasPrefix(name, "·"):
		return "top level"
	case fn.Signature.Recv() != nil:
		receiver, _, _ := strings.Cut(types.TypeString(fn.Signature.Recv().Type(), func(*types.Package) string { return "" }), "[")
		return strings.TrimPrefix(receiver, "*") + "." + name
	}
	name, _, _ = strings.Cut(name, "#")
	return name
}
