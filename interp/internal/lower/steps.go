package lower

import (
	"reflect"
	"runtime"
	"strconv"
	"unsafe"

	"github.com/traefik/yaegi/interp"

	"wardrop/interp/internal/machine"
)

// yaegi compiles a function to a tree of nodes, and each node to a step that
// does its work and returns the next step. This file reaches those by their
// unexported names, and panics at start-up if yaegi has changed a field.

// A step is yaegi's bltn, whose argument is a pointer to its frame.
type step func(frame unsafe.Pointer) step

// A node is yaegi's, of which only the fields below are known.
type node struct{ _ byte }

var (
	programRoot = fieldOf(reflect.TypeFor[interp.Program](), "root", "*interp.node")
	nodeType    = programRoot.Type.Elem()
	nodeChild   = fieldOf(nodeType, "child", "[]*interp.node")
	nodeStart   = fieldOf(nodeType, "start", "*interp.node")
	nodeNext    = fieldOf(nodeType, "tnext", "*interp.node")
	nodeIdent   = fieldOf(nodeType, "ident", "string")
	nodeTypes   = fieldOf(nodeType, "types", "[]reflect.Type")
	nodeGen     = fieldOf(nodeType, "gen", "interp.bltnGenerator")
	nodeExec    = fieldOf(nodeType, "exec", "interp.bltn")
	frameType   = nodeExec.Type.In(0).Elem()
	frameData   = fieldOf(frameType, "data", "[]reflect.Value")
)

func fieldOf(t reflect.Type, name, typ string) reflect.StructField {
	field, ok := t.FieldByName(name)
	if !ok || field.Type.String() != typ {
		panic("this version of yaegi has no field " + name + " " + typ + " in " + t.String())
	}
	return field
}

func at[T, Owner any](owner *Owner, field reflect.StructField) *T {
	return (*T)(unsafe.Add(unsafe.Pointer(owner), field.Offset))
}

func (n *node) children() []*node { return *at[[]*node](n, nodeChild) }
func (n *node) last() *node       { return n.children()[len(n.children())-1] }
func (n *node) ident() string     { return *at[string](n, nodeIdent) }
func (n *node) exec() *step       { return at[step](n, nodeExec) }

// following returns the next node's step, which yaegi makes before it makes n's.
func (n *node) following() step {
	if next := *at[*node](n, nodeNext); next != nil {
		return *next.exec()
	}
	return nil
}

// declaration returns the one function that a program declares.
func declaration(program *interp.Program) *node { return (*at[*node](program, programRoot)).last() }

// An action is a statement that compiled code carries out: a mark, a check or a
// call. It is written Do(number), and is then given a step of our own, since
// yaegi's would go through package reflect.
type action func(*machine.Frame)

const doAction = "Do"

// prepare chooses how steps will be made, before yaegi makes them.
func (n *node) prepare(actions []action) {
	generate, children := at[func(*node)](n, nodeGen), n.children()
	switch {
	case len(children) == 2 && children[0].ident() == doAction:
		number, _ := strconv.Atoi(children[1].ident())
		do := actions[number]
		*generate = func(n *node) {
			next, offset := n.following(), frameType.Size()
			*n.exec() = func(frame unsafe.Pointer) step {
				do(*(**machine.Frame)(unsafe.Add(frame, offset)))
				return next
			}
		}
	case isNop(*generate):
		*generate = skip
	}
	for _, child := range children {
		child.prepare(actions)
	}
}

// isNop reports whether a node does nothing, as do labels, jumps, and the
// assignments whose operator has stored its result itself.
func isNop(generate func(*node)) bool {
	return runtime.FuncForPC(reflect.ValueOf(generate).Pointer()).Name() == "github.com/traefik/yaegi/interp.nop"
}

// skip gives a node the step of the one that follows it.
func skip(n *node) {
	if *n.exec() = n.following(); *n.exec() == nil { // yaegi takes nil for a step not yet made
		*n.exec() = func(unsafe.Pointer) step { return nil }
	}
}
