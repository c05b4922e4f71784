package repl

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"

	"github.com/peterh/liner"
	"github.com/rivo/uniseg"
	"golang.org/x/term"
)

// An editor is input from a terminal, with history and completion.
type editor struct {
	state           *liner.State
	cooked, editing liner.ModeApplier // the terminal's modes while a cell runs, and at a prompt
	keyboard        *keyboard         // nil on Windows, where liner reads the console's events
	history         *history

	earlier string // the lines of this cell so far
	tail    string // what stood after the cursor when a line end was pasted
}

func canEdit() bool {
	width, _, err := term.GetSize(int(os.Stdout.Fd()))
	return err == nil && width > 0 && liner.TerminalSupported()
}

func newEditor(complete func(earlier, line string, cursor int) (int, []string), warn func(string)) (e *editor, err error) {
	e = new(editor)
	if e.cooked, err = liner.TerminalMode(); err != nil {
		return nil, err
	}
	if terminal := os.Stdin; runtime.GOOS != "windows" {
		// liner takes its keys from whatever os.Stdin is now, and sets modes on descriptor 0.
		if e.keyboard, os.Stdin, err = newKeyboard(terminal); err != nil {
			os.Stdin = terminal
			return nil, err
		}
		defer func() { os.Stdin = terminal }()
	}
	e.state = liner.NewLiner()
	if e.editing, err = liner.TerminalMode(); err != nil {
		return nil, errors.Join(err, e.state.Close())
	}
	e.state.SetCtrlCAborts(true)
	e.state.SetMultiLineMode(true)
	e.state.SetTabCompletionStyle(liner.TabPrints)
	e.state.SetWordCompleter(func(line string, pos int) (string, []string, string) {
		head, tail := string([]rune(line)[:pos]), string([]rune(line)[pos:])
		typed := strings.ReplaceAll(head, shownTab, "\t")
		if typed == "" || strings.HasSuffix(typed, " ") || strings.HasSuffix(typed, "\t") {
			return head, []string{shownTab}, tail
		}
		start, names := complete(e.earlier, typed+strings.ReplaceAll(tail, shownTab, "\t"), len(typed))
		return strings.ReplaceAll(typed[:start], "\t", shownTab), names, tail
	})
	e.history = &history{path: historyPath(), warn: warn}
	for _, line := range e.history.load() {
		e.state.AppendHistory(strings.ReplaceAll(line, "\t", shownTab))
	}
	return e, nil
}

func (e *editor) close() { _ = e.state.Close() } // the terminal may be gone

func (e *editor) line(ctx context.Context, prompt string) (string, bool, error) {
	if !strings.Contains(prompt, continued) {
		e.earlier = ""
	}
	shown, err := e.prompt(ctx, prompt)
	if errors.Is(err, io.EOF) {
		fmt.Println()
	}
	if e.keyboard != nil && strings.ContainsAny(shown, tabMark+pasteGoesOn) {
		redraw(prompt + shown)
	}
	var more bool
	shown, e.tail, more = strings.Cut(shown, pasteGoesOn)
	if !more {
		_ = e.cooked.ApplyMode() // if the terminal is gone, the next read says so
	}
	if errors.Is(err, liner.ErrPromptAborted) {
		err = errAbandoned
	}
	text := strings.ReplaceAll(shown, shownTab, "\t")
	if strings.TrimSpace(text) != "" {
		e.state.AppendHistory(shown)
		e.history.add(text)
	}
	e.earlier += text + "\n"
	return text, more, err
}

// redraw writes the line just entered again without its marks, which would
// otherwise be copied from the screen with it.
func redraw(shown string) {
	width, _, err := term.GetSize(int(os.Stdout.Fd()))
	if err != nil || width == 0 {
		return
	}
	shown = strings.ReplaceAll(shown, tabMark, "")
	entered, tail, _ := strings.Cut(shown, pasteGoesOn)
	fmt.Printf("\x1b[%dA\r\x1b[J%s\n", uniseg.StringWidth(entered+tail)/width+1, entered)
}

// prompt is liner's, made to end with ctx.
func (e *editor) prompt(ctx context.Context, prompt string) (string, error) {
	_ = e.editing.ApplyMode()
	if e.keyboard != nil {
		defer e.keyboard.feed()()
	}
	var text string
	done := make(chan error, 1)
	go func() {
		var err error
		text, err = e.state.PromptWithSuggestion(prompt, e.tail, 0)
		done <- err
	}()
	select {
	case err := <-done:
		return text, err
	case <-ctx.Done():
		return "", io.EOF
	}
}

func (e *editor) answer(ctx context.Context) (string, bool) {
	if e.keyboard != nil {
		return e.keyboard.answer(ctx)
	}
	text, err := bufio.NewReader(os.Stdin).ReadString('\n') // Ctrl-C ends a read of the console
	return strings.TrimRight(text, "\r\n"), err == nil
}
