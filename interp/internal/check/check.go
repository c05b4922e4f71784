// Package check splits a cell into imports, declarations and statements, checks
// it with go/types against what earlier cells declared, and applies the
// notebook rules. What comes out is an ordinary Go package.
//
// Every cell is a package of its own, and all have the path "main", so they
// see each other's unexported names. A cell's scope is given just the earlier
// names that it mentions, so its cost does not grow with the session.
package check

import (
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"wardrop/stdlib"
)

// A Problem is an error or a warning about a place in a cell.
type Problem struct {
	Pos     token.Pos
	Message string
}

// Fault words a panic of the interpreter's own, met while it compiles a cell.
func Fault(cause any) string {
	return fmt.Sprintf("this code is not supported, through a fault in wardrop (%v); try writing it another way", cause)
}

// A Hook is a function that the notebook rules call from within a cell.
type Hook = func(args []reflect.Value) []reflect.Value

// A Cell is a cell that compiles.
type Cell struct {
	Package *types.Package
	File    *ast.File
	Info    *types.Info
	// Main runs after the package is initialised: the cell's statements, or a
	// program's main.
	Main *types.Func
	// Hooks implements the package's functions that have no body.
	Hooks map[*types.Func]Hook
	// Shares maps a variable, function or method to the one whose storage it
	// takes over, which is how earlier code sees a new definition.
	Shares map[types.Object]types.Object
	// Presets gives variables their values before the cell runs; nil is zero.
	Presets map[*types.Var]constant.Value
	// Extended lists the types of earlier cells whose method sets this one changes.
	Extended []*types.Named
	Warnings []Problem
	// Last is where the last expression begins, if its values are shown.
	Last token.Pos

	// The caller sets these before the cell runs.
	// Show gets the values of the last expression. Fail gets an unread error,
	// where it arose and its variable, if any; it does not return.
	Show func(values []any)
	Fail func(err error, pos token.Pos, variable string)

	scope        *Scope
	syntax       *syntax
	problems     []Problem
	imports      map[string]types.Object
	variables    []*variable
	dependent    []ast.Decl // constants and types that stay among the statements
	declarations []Declaration
	late         []*lateMethod
	typeDecls    map[string]*typeDecl
	undo         []func()
	uses         []*use
	finish       func()
	// successors maps each earlier object that the cell declares again to its new self.
	successors map[types.Object]types.Object
}

// Names that no source can spell.
const (
	statementsName = "·cell"
	beforeName     = "\x00before"
	afterName      = "\x00after"
)

// Check checks a cell whose source begins on the given line of a file. The
// caller must then call the cell's Commit or Discard.
func (s *Scope) Check(file string, line int, source string) (*Cell, []Problem) {
	return s.check(file, line, source, nil)
}

func (s *Scope) check(file string, line int, source string, keys literalKeys) (cell *Cell, problems []Problem) {
	syntax, problems := s.parse(file, line, source)
	if problems != nil {
		return nil, problems
	}
	keys.apply(s.fset, syntax)
	c := s.newCell(syntax)
	defer func() {
		if v := recover(); v != nil { // the session matters more than the cell
			c.Discard()
			cell, problems = nil, []Problem{{syntax.statements.Pos(), Fault(v)}}
		}
	}()
	last := c.prepare()
	if c.problems == nil {
		c.typeCheck(last)
	}
	if c.problems == nil {
		c.refuseTangledIndexes()
	}
	if c.problems != nil {
		c.Discard()
		if needed := c.neededKeys(); keys == nil && len(needed) > 0 {
			return s.check(file, line, source, needed)
		}
		slices.SortStableFunc(c.problems, func(a, b Problem) int {
			return cmp.Compare(s.Position(a.Pos).Line, s.Position(b.Pos).Line)
		})
		return nil, c.problems
	}
	if s.inspect {
		c.recordDeclarations()
	}
	c.warnOfTruncation()
	if syntax.isProgram() {
		c.Main = c.Package.Scope().Lookup("main").(*types.Func)
	} else {
		c.Main = c.Info.Defs[syntax.statements.Name].(*types.Func)
		c.warnOfEarlyCalls()
		c.recordUses()
		c.guardErrors(last)
		c.showLastValue(last)
	}
	c.redefine()
	c.recordPointers()
	c.hoistVariables()
	return c, nil
}

func (s *Scope) newCell(syntax *syntax) *Cell {
	return &Cell{
		Package: types.NewPackage("main", "main"),
		Info:    stdlib.NewInfo(),
		Hooks:   map[*types.Func]Hook{},
		Shares:  map[types.Object]types.Object{},
		Presets: map[*types.Var]constant.Value{},
		scope:   s,
		syntax:  syntax,
	}
}

// prepare makes the cell one that go/types can check, and returns its last expression.
func (c *Cell) prepare() ast.Expr {
	c.placeDependentDecls()
	c.keepUnchangedTypes()
	c.shieldEarlierTypes()
	c.detachLateMethods()
	c.placeVariables()
	last := c.markLastValue()
	c.fillScope()
	for _, d := range c.syntax.decls {
		if f, ok := d.(*ast.FuncDecl); ok && f.Body == nil {
			c.refuse(f.Pos(), "missing function body")
		}
	}
	return last
}

// typeCheck checks the cell in one pass. Functions must see the variables that
// the cell's statements declare, whose types are known only once those are
// checked. go/types checks bodies in order, so a marker function before the
// statements and one after them each provoke an error, and the error handler
// takes that moment to change the scope.
func (c *Cell) typeCheck(last ast.Expr) {
	statements := c.syntax.statements
	marker := func(name string) ast.Decl {
		at := statements.Pos()
		unused := &ast.BasicLit{ValuePos: at, Kind: token.STRING, Value: `"` + name + `"`}
		body := &ast.BlockStmt{Lbrace: at, Rbrace: at, List: []ast.Stmt{&ast.ExprStmt{X: unused}}}
		return &ast.FuncDecl{Name: &ast.Ident{NamePos: at, Name: name}, Type: &ast.FuncType{Func: at, Params: &ast.FieldList{}}, Body: body}
	}
	c.File = c.syntax.file
	c.File.Decls = slices.Concat([]ast.Decl{marker(beforeName), statements, marker(afterName)}, c.syntax.decls)
	config := &types.Config{GoVersion: "go1.26", Error: func(err error) {
		e, _ := errors.AsType[types.Error](err)
		switch {
		case strings.Contains(e.Msg, beforeName):
			c.attachLateMethods()
		case strings.Contains(e.Msg, afterName):
			c.publishVariables()
		case e.Soft && strings.Contains(e.Msg, "and not used"):
		case last != nil && e.Pos == last.Pos() && strings.HasSuffix(e.Msg, " is not used"):
		case strings.HasPrefix(e.Msg, "\t"): // a continuation, with a position of its own
		default:
			if last != nil && e.Pos == last.Pos() {
				e.Msg = strings.Replace(e.Msg, "in assignment to _ identifier", "to show", 1)
			}
			c.problems = append(c.problems, Problem{e.Pos, ownPackage.ReplaceAllString(e.Msg, "$1")})
		}
	}}
	_ = types.NewChecker(config, c.scope.fset, c.Package, c.Info).Files([]*ast.File{c.File}) // errors went to the handler
	c.File.Decls = append([]ast.Decl{statements}, c.syntax.decls...)
	for i, p := range c.problems {
		c.problems[i].Message += c.advice(p)
	}
}

// ownPackage finds the prefix that go/types gives to the types of earlier cells.
var ownPackage = regexp.MustCompile(`(^|[^\w."])main\.\b`)

func (c *Cell) refuse(pos token.Pos, message string) {
	c.problems = append(c.problems, Problem{pos, message})
}

// Discard takes back what checking the cell changed.
func (c *Cell) Discard() {
	for _, undo := range slices.Backward(c.undo) {
		undo()
	}
}
