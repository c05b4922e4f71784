package interp

import (
	"context"
	"go/token"
	"strings"
	"sync/atomic"

	"wardrop/interp/internal/check"
	"wardrop/interp/internal/lower"
	"wardrop/interp/internal/machine"
	"wardrop/stdlib"
)

// An evaluator is the state of a Session, inside its worker process. It takes
// each cell through checking and lowering, and runs it.
type evaluator struct {
	scope   *check.Scope
	program *lower.Program
	machine *machine.Machine
	emit    func(Output)
	ctx     atomic.Pointer[context.Context]
}

func newEvaluator(emit func(Output)) *evaluator {
	fset := token.NewFileSet()
	e := &evaluator{machine: machine.New(), emit: emit}
	e.program = lower.NewProgram(fset, e.machine)
	e.scope = check.NewScope(fset, e.program.Importer)
	e.ctx.Store(new(context.Background()))
	stdlib.Attach(e)
	return e
}

func (e *evaluator) run(ctx context.Context, cell Cell) *Error {
	if stop := e.machine.Leftover(); stop != nil {
		err := e.report(ctx, cell, stop)
		err.Problems = append(err.Problems, Place{Note: "a goroutine of an earlier cell failed, so this cell did not run"})
		return err
	}
	checked, problems := e.scope.Check(cell.File, max(cell.Line, 1), cell.Source)
	if problems != nil {
		return e.compileError(cell, problems)
	}
	code, problems := e.program.Compile(checked)
	if problems != nil {
		return e.compileError(cell, problems)
	}
	for _, w := range checked.Warnings {
		e.emit(Output{Kind: Warning, Text: e.place(w.Pos, "warning: "+w.Message).String()})
	}
	checked.Fail = e.fail
	checked.Show = func(values []any) { e.show(values, checked.Last) }
	stop := e.machine.Run(ctx, func(ctx context.Context) {
		e.ctx.Store(&ctx)
		code()
		checked.Finish()
	})
	e.ctx.Store(new(context.Background()))
	checked.Commit()
	if stop != nil {
		return e.report(ctx, cell, stop)
	}
	return nil
}

func (e *evaluator) fail(err error, pos token.Pos, variable string) {
	stop := machine.Stop{Reason: machine.Failed, Site: &machine.Site{Pos: pos}, Text: describeUnread(err, variable)}
	if p := e.machine.Escaped(); p != nil && strings.Contains(stop.Text, p.Text()) {
		stop.Panic = p // as when the solver reports that a model panicked
	}
	e.machine.Halt(stop)
}

// show shows the values of a cell's last expression, on one line if all are text.
func (e *evaluator) show(values []any, pos token.Pos) {
	var bundles []map[string]string
	var texts []string
	for _, v := range values {
		bundle, err := stdlib.Render(v)
		if err != nil {
			e.fail(err, pos, "")
		}
		if bundles = append(bundles, bundle); len(bundle) == 1 {
			texts = append(texts, bundle["text/plain"])
		}
	}
	if len(texts) == len(values) {
		bundles = []map[string]string{{"text/plain": strings.Join(texts, " ")}}
	}
	for _, bundle := range bundles[:len(bundles)-1] {
		e.Display(bundle)
	}
	e.emit(Output{Kind: Result, Data: bundles[len(bundles)-1]})
}

// Context, Display and Progress make the evaluator a stdlib.Host.

func (e *evaluator) Context() context.Context { return *e.ctx.Load() }

func (e *evaluator) Display(data map[string]string) { e.emit(Output{Kind: Display, Data: data}) }

func (e *evaluator) Progress(task string, done, total int) {
	e.emit(Output{Kind: Progress, Text: task, Done: done, Total: total})
}
