package lower

import (
	"fmt"
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"wardrop/interp/internal/machine"
)

// This file writes a function's blocks and control flow. Labels and gotos avoid
// yaegi's shared loop variables, reordered switch cases and stale named results.

// A function is the state of lowering one function.
type function struct {
	*unit
	fn *ssa.Function

	variables []variable
	actions   []action
	operands  map[ssa.Value]string // the text of a value
	places    map[ssa.Value]string // the text of what an address points to
	readOnly  map[ssa.Value]string // a quicker text for some of those, fit only for arithmetic
	globals   map[ssa.Value]string
	tuples    map[ssa.Value][]string // the variables of several results
	zeros     map[reflect.Type]string
	free      map[reflect.Type][]string
	jumpedTo  map[*ssa.BasicBlock]bool
	sites     map[int]*machine.Site // by line
	here      token.Pos

	// These are for the block being written.
	block            *plan
	out              *strings.Builder
	current          int
	releases         map[int][]temporary
	notNil, inBounds []fact
	marked           *machine.Site // what the frame is known to hold
}

// A source is a lowered function.
type source struct {
	text      string
	results   int
	actions   []action
	variables []variable // in yaegi's order: the results, the parameters, and the rest
}

type variable struct {
	name string
	typ  reflect.Type
	kept reflect.Value // where it lives, if that is not in the frame
}

// frame is the variable that holds the machine.Handle.
const frame = "frame"

// lowerFunction returns the source of fn.
func lowerFunction(u *unit, fn *ssa.Function, name string) *source {
	f := &function{
		unit: u, fn: fn, here: fn.Pos(),
		operands: map[ssa.Value]string{}, places: map[ssa.Value]string{}, tuples: map[ssa.Value][]string{},
		readOnly: map[ssa.Value]string{}, globals: map[ssa.Value]string{},
		zeros: map[reflect.Type]string{}, free: map[reflect.Type][]string{},
		jumpedTo: map[*ssa.BasicBlock]bool{fn.Blocks[0]: true}, sites: map[int]*machine.Site{},
	}
	u.types.Generic.Body, u.types.Generic.TypeArgs = fn.Syntax(), fn.TypeArgs()
	signature := f.signature()
	declared := len(f.variables)
	bodies := make([]string, len(fn.Blocks))
	orderer := newOrderer(fn, u.converted)
	for _, b := range fn.DomPreorder() {
		if b != fn.Recover { // the machine returns the results after a recovered panic
			bodies[b.Index] = f.lowerBlock(slices.DeleteFunc(orderer.order(b), f.isIdle))
		}
	}
	// Every variable is made on entry, and yaegi would make it again at its declaration.
	var text strings.Builder
	fmt.Fprintf(&text, "func %s%s {\ngoto B0\n", name, signature)
	for _, v := range f.variables[declared:] {
		fmt.Fprintf(&text, "var %s %s\n", v.name, f.symbols.typ(v.typ))
	}
	for _, b := range fn.Blocks {
		if f.jumpedTo[b] {
			fmt.Fprintf(&text, "B%d:\n", b.Index)
		}
		text.WriteString(bodies[b.Index])
	}
	return &source{text.String() + "}", fn.Signature.Results().Len(), f.actions, f.variables}
}

func (f *function) signature() string {
	var results []string
	for _, t := range f.types.Tuple(f.fn.Signature.Results()) {
		f.declare(t)
		results = append(results, f.symbols.typ(t))
	}
	f.declare(handleType) // only for its slot, as it has a name of its own
	params := []string{frame + " " + f.symbols.typ(handleType)}
	add := func(v ssa.Value) {
		f.operands[v] = f.declare(f.typeOf(v))
		params = append(params, f.operands[v]+" "+f.symbols.typ(f.typeOf(v)))
	}
	for _, v := range f.fn.FreeVars {
		add(v)
	}
	for _, v := range f.fn.Params {
		add(v)
		// go/ssa copies a parameter to a variable, for which the parameter can serve.
		if users := *v.Referrers(); len(users) == 1 {
			if store, ok := users[0].(*ssa.Store); ok && isLocal(store.Addr) {
				f.places[store.Addr] = f.operands[v]
			}
		}
	}
	return fmt.Sprintf("(%s) (%s)", strings.Join(params, ", "), strings.Join(results, ", "))
}

func (f *function) lowerBlock(code []ssa.Instruction) string {
	f.block, f.out = f.plan(code), &strings.Builder{}
	f.releases, f.notNil, f.inBounds, f.marked = map[int][]temporary{}, nil, nil, nil
	if i := slices.IndexFunc(code, func(in ssa.Instruction) bool { return in.Pos().IsValid() }); i >= 0 {
		f.here = code[i].Pos()
	}
	if code[0].Block().Index == 0 && (f.fn.Object() == f.cell.Main || f.fn.Synthetic == "package initializer") && len(code) > 1 {
		f.do((*machine.Frame).MarkRoot)
	}
	for i, in := range code {
		if in.Pos().IsValid() {
			f.here = in.Pos()
			if file := f.cell.File; f.ssa.Fset.File(f.here) == f.ssa.Fset.File(file.Pos()) {
				f.unit.pos = f.here
			}
		}
		f.current = i
		f.instruction(in)
		for _, t := range f.releases[i] {
			f.free[t.typ] = append(f.free[t.typ], t.name)
		}
	}
	return f.out.String()
}

func (f *function) emit(format string, args ...any) { fmt.Fprintf(f.out, format+"\n", args...) }

func (f *function) do(a action) {
	f.emit("%s(%d)", doAction, len(f.actions))
	f.actions = append(f.actions, a)
}

func (f *function) instruction(in ssa.Instruction) {
	switch in := in.(type) {
	case *ssa.Jump:
		f.leave(in.Block())
		f.jump(in.Block(), in.Block().Succs[0])
	case *ssa.If:
		f.branch(in)
	case *ssa.Return:
		f.ret(in)
	case *ssa.Panic:
		f.panic(in)
	case *ssa.Phi:
		f.phi(in)
	case *ssa.Extract:
		f.operands[in] = f.tuples[in.Tuple][in.Index]

	case *ssa.Alloc:
		f.alloc(in)
	case *ssa.Store:
		f.store(in)
	case *ssa.FieldAddr:
		f.fieldAddr(in)
	case *ssa.Field:
		f.field(in)
	case *ssa.IndexAddr:
		f.indexAddr(in)
	case *ssa.Index:
		f.index(in)

	case *ssa.UnOp:
		f.unary(in)
	case *ssa.BinOp:
		f.binary(in)
	case *ssa.Convert:
		f.convert(in, in.X)
	case *ssa.MultiConvert:
		f.convert(in, in.X)
	case *ssa.ChangeType:
		f.changeType(in)
	case *ssa.MakeInterface:
		f.makeInterface(in)
	case *ssa.ChangeInterface:
		f.hostedCall(in, f.types.Box(in.Type()), in.X)
	case *ssa.TypeAssert:
		f.typeAssert(in)

	case *ssa.Call:
		f.call(in)
	case *ssa.Go:
		f.goStatement(in)
	case *ssa.Defer:
		f.deferStatement(in)
	case *ssa.RunDefers:
		f.do((*machine.Frame).RunDeferred)
	case *ssa.MakeClosure:
		f.makeClosure(in)
	default:
		f.container(in)
	}
}

func (f *function) phi(v *ssa.Phi) string {
	if f.operands[v] == "" {
		f.operands[v] = f.declare(f.typeOf(v))
	}
	return f.operands[v]
}

// leave does what every way out of a block needs. A loop passes a mark on each
// round, which is where an interrupt stops it: cancelling yaegi itself would
// make earlier closures return zero from then on.
func (f *function) leave(b *ssa.BasicBlock) {
	for _, next := range b.Succs {
		for _, in := range next.Instrs {
			if phi, ok := in.(*ssa.Phi); ok {
				f.emit("%s = %s", f.phi(phi), f.operand(phi.Edges[slices.Index(next.Preds, b)]))
			}
		}
	}
	if slices.ContainsFunc(b.Succs, func(next *ssa.BasicBlock) bool { return closesLoop(b, next) }) {
		f.mark()
	}
}

// closesLoop reports whether an edge is one of a set that every cycle has one of.
func closesLoop(from, to *ssa.BasicBlock) bool {
	if to.Dominates(from) {
		return true
	}
	// Only goto can make a cycle with two ways in. A label's block bears its name.
	return token.IsIdentifier(to.Comment) && to.Comment != "entry"
}

func (f *function) label(to *ssa.BasicBlock) string {
	f.jumpedTo[to] = true
	return fmt.Sprint("B", to.Index)
}

func (f *function) jump(from, to *ssa.BasicBlock) {
	if to.Index != from.Index+1 || f.out.Len() == 0 {
		f.emit("goto %s", f.label(to))
	}
}

func (f *function) branch(in *ssa.If) {
	b := in.Block()
	f.leave(b)
	condition := f.operands[in.Cond]
	if _, ok := in.Cond.(*ssa.BinOp); !ok {
		condition = f.named(in.Cond)
	}
	f.emit("if %s { goto %s }", condition, f.label(b.Succs[0]))
	f.jump(b, b.Succs[1])
}

func (f *function) ret(in *ssa.Return) {
	var results []string
	for _, v := range in.Results {
		results = append(results, f.named(v))
	}
	if results == nil {
		f.emit("{}") // yaegi loops for ever at a bare return that two paths reach
	}
	f.emit("return %s", strings.Join(results, ", "))
}

func (f *function) panic(in *ssa.Panic) {
	f.mark()
	switch b := in.Block(); b.Comment {
	case "yield-invalid": // go/ssa words the faults of an iterator in its own way
		test := b.Preds[0].Instrs[len(b.Preds[0].Instrs)-1].(*ssa.If).Cond.(*ssa.BinOp)
		f.emit("%s(*%s)", f.symbols.value(reflect.ValueOf(machine.PanicYield)), f.operand(test.X.(*ssa.UnOp).X))
	case "rangefunc.resume.busy":
		f.emit("%s()", f.symbols.value(reflect.ValueOf(machine.PanicSwallowed)))
	default:
		f.emit("%s(%s)", f.symbols.value(reflect.ValueOf(machine.Raise)), f.operand(in.X))
	}
	f.emit("goto %s", f.label(in.Block())) // never reached, but every block ends in a jump
}

// site returns the site of the instruction being lowered.
func (f *function) site() *machine.Site {
	line := f.ssa.Fset.PositionFor(f.here, false).Line
	if f.sites[line] == nil {
		f.sites[line] = &machine.Site{Pos: f.here, Function: nameOf(f.fn)}
	}
	return f.sites[line]
}

// mark tells the frame its line, for a panic or an interrupt to report. It
// also stops the function if the cell has been stopped.
func (f *function) mark() {
	if site := f.site(); f.marked != site {
		f.marked = site
		f.do(func(call *machine.Frame) { call.At(site) })
	}
}

// failIf emits a check that raises a run-time error at the current line.
func (f *function) failIf(condition string, raise func()) {
	site := f.site()
	f.emit("if %s {", condition)
	f.do(func(call *machine.Frame) {
		call.At(site)
		raise()
	})
	f.emit("}")
}

func (f *function) typeOf(v ssa.Value) reflect.Type { return f.types.Of(v.Type()) }

// resultTypes returns the run-time type of each of v's values.
func (f *function) resultTypes(v ssa.Value) []reflect.Type {
	if tuple, ok := v.Type().(*types.Tuple); ok {
		return f.types.Tuple(tuple)
	}
	return []reflect.Type{f.typeOf(v)}
}
