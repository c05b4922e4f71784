package repl

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"go/scanner"
	"go/token"
	"io"
	"os"
	"os/signal"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"wardrop/interp"
)

// continued is the prompt for the later lines of a cell.
const continued = "..."

// maxCell is the most that a .go notebook may hold.
const maxCell = 16 << 20

var (
	errAbandoned = errors.New("the input was abandoned with Ctrl-C")
	errTooLong   = fmt.Errorf("the input is longer than the %d MiB that a cell may be", maxCell>>20)
)

// An input is where lines come from.
type input interface {
	// line reads a line of a cell. With more, it is part of a paste that goes on.
	line(ctx context.Context, prompt string) (text string, more bool, err error)
	// answer reads a line for a running cell, like interp.Options.Ask.
	answer(ctx context.Context) (text string, ok bool)
}

// read returns the next cell or command.
func (r *repl) read(ctx context.Context) (string, error) {
	prompt := r.nextName() + ": "
	var b strings.Builder
	for {
		line, more, err := r.input.line(ctx, prompt)
		if err == nil {
			b.WriteString(line + "\n")
		}
		text := b.String()
		switch {
		case errors.Is(err, io.EOF) && !isEmpty(text):
			return strings.TrimSpace(text), nil // running it says what is missing
		case err != nil:
			return "", err
		case len(text) > maxCell:
			return "", errTooLong
		case len(text) == len(line)+1 && isCommand(line):
			return strings.TrimSpace(line), nil
		case more:
		case isEmpty(text):
			b.Reset()
			prompt = r.nextName() + ": "
			continue
		case !r.interactive && strings.HasPrefix(text, "package main"):
			// A program's declarations come in any order, so it is read to the end.
		case isReady(text):
			return strings.TrimSpace(text), nil
		}
		prompt = fmt.Sprintf("%*s: ", len(r.nextName()), continued)
	}
}

// isReady waits for the end of a block even after a syntax error in it.
// Otherwise the rest of a function's body would run as cells.
func isReady(text string) bool {
	depth := 0
	for tok := range tokens(text) {
		switch tok {
		case token.LBRACE:
			depth++
		case token.RBRACE:
			depth--
		}
	}
	return depth <= 0 && interp.Readiness(text) != interp.Incomplete
}

// isEmpty reports whether text is only space and comments, none of them left open.
func isEmpty(text string) bool {
	for range tokens(text) {
		return false
	}
	return interp.Readiness(text) == interp.Complete
}

func tokens(text string) func(yield func(token.Token) bool) {
	return func(yield func(token.Token) bool) {
		var s scanner.Scanner
		s.Init(token.NewFileSet().AddFile("", -1, len(text)), []byte(text), nil, 0)
		for {
			if _, tok, _ := s.Scan(); tok == token.EOF || !yield(tok) {
				return
			}
		}
	}
}

// plain is input with no line editing: a pipe, a file or a dumb terminal.
type plain struct {
	lines   chan string
	err     error // why lines was closed
	prompts bool
}

func newPlain(r io.Reader, prompts bool) *plain {
	p := &plain{lines: make(chan string), prompts: prompts}
	if !prompts {
		r = transform.NewReader(r, unicode.BOMOverride(transform.Nop)) // as PowerShell writes files
	}
	go func() {
		defer close(p.lines)
		s := bufio.NewScanner(r)
		s.Buffer(nil, maxCell)
		for s.Scan() {
			p.lines <- s.Text()
		}
		switch p.err = s.Err(); p.err {
		case nil:
			p.err = io.EOF
		case bufio.ErrTooLong:
			p.err = errTooLong
		}
	}()
	return p
}

func (p *plain) line(ctx context.Context, prompt string) (string, bool, error) {
	if p.prompts {
		var stop context.CancelFunc
		ctx, stop = signal.NotifyContext(ctx, os.Interrupt)
		defer stop()
		fmt.Fprint(os.Stderr, prompt)
	}
	text, err := p.next(ctx)
	if err != nil && p.prompts {
		fmt.Fprintln(os.Stderr)
	}
	return text, false, err
}

func (p *plain) answer(ctx context.Context) (string, bool) {
	text, err := p.next(ctx)
	return text, err == nil
}

func (p *plain) next(ctx context.Context) (string, error) {
	select {
	case text, ok := <-p.lines:
		if !ok {
			return "", p.err
		}
		return text, nil
	case <-ctx.Done():
		return "", errAbandoned
	}
}
