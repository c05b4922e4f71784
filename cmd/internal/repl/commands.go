package repl

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"wardrop/cmd/internal/notebook"
	"wardrop/cmd/internal/run"
	"wardrop/internal/atomicfile"
)

// Help lists the commands and keys.
const Help = `Type Go: declarations, statements, or an expression to see its value.
Packages such as solver, plot and math need no import.

  ?NAME         show the declaration and comment of NAME, such as ?solver.Sweep
  :save FILE    write the inputs that succeeded as a notebook, .go or .ipynb
  :save! FILE   the same, replacing FILE if it exists
  :help         show this
  :quit         leave, as does Ctrl-D

Tab completes a name. Up and Ctrl-R search the history. Ctrl-C stops the running
cell and keeps the values, or drops what is being typed.`

var commands = []string{":help", ":quit", ":save ", ":save! "}

// isCommand goes by the first character, with which no Go can begin.
func isCommand(text string) bool {
	text = strings.TrimSpace(text)
	return strings.HasPrefix(text, ":") || strings.HasPrefix(text, "?")
}

// command returns io.EOF to end the conversation.
func (r *repl) command(ctx context.Context, text string) error {
	word, argument, _ := strings.Cut(text, " ")
	switch {
	case text == "?", text == ":help":
		fmt.Println(Help)
	case text[0] == '?':
		name := strings.TrimSpace(text[1:])
		if doc := r.session.Inspect(name, len(name)); doc != "" {
			fmt.Println(strings.TrimRight(doc, "\n"))
		} else {
			r.fail(fmt.Errorf("nothing is known of %s", name))
		}
	case text == ":quit", text == ":q":
		return io.EOF
	case word == ":save", word == ":save!":
		if err := r.save(ctx, fileName(argument), word == ":save!"); err != nil {
			r.fail(err)
		}
	default:
		r.fail(fmt.Errorf("there is no command %s; :help lists them", text))
	}
	return nil
}

// fileName reads a name as it would be typed to a shell.
func fileName(argument string) string {
	name := strings.Trim(strings.TrimSpace(argument), `"'`)
	if rest, ok := strings.CutPrefix(name, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	return name
}

func (r *repl) save(ctx context.Context, path string, replace bool) error {
	_, err := os.Lstat(path)
	exists := err == nil
	switch {
	case !notebook.IsJupyter(path) && filepath.Ext(path) != ".go":
		return errors.New("give a name that ends in .go or .ipynb, such as :save study.go")
	case len(r.sources) == 0:
		return errors.New("no input has succeeded yet, so there is nothing to save")
	case exists && !replace:
		return fmt.Errorf("%s exists, and was left as it is; :save! %[1]s replaces it", path)
	}
	if dir, err := os.Stat(filepath.Dir(path)); err != nil || !dir.IsDir() {
		return fmt.Errorf("cannot write %s: there is no folder %s", path, filepath.Dir(path))
	}
	data, err := r.notebookFile(ctx, path)
	if err == nil {
		err = atomicfile.Write(path, data)
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	verb := "wrote"
	if exists {
		verb = "replaced"
	}
	r.term.Say(fmt.Sprintf("%s %s with %d of %d inputs", verb, path, len(r.sources), r.count))
	if r.halfDone != nil {
		r.term.Say(fmt.Sprintf("warning: %s failed while running; the notebook lacks whatever was changed before the failure, so its results may differ",
			strings.Join(r.halfDone, ", ")))
	}
	return nil
}

func (r *repl) notebookFile(ctx context.Context, path string) ([]byte, error) {
	if notebook.IsJupyter(path) {
		return run.Jupyter(ctx, &notebook.Notebook{Cells: r.sources}, r.results, r.term)
	}
	var sources []string
	for _, c := range r.sources {
		sources = append(sources, c.Source)
	}
	return notebook.Percent(sources), nil
}

// complete returns the names that could replace line[start:cursor], where the
// line follows the earlier ones of its cell.
func (r *repl) complete(earlier, line string, cursor int) (start int, names []string) {
	switch head := line[:cursor]; {
	case earlier == "" && strings.HasPrefix(head, ":"):
		for _, c := range commands {
			if strings.HasPrefix(c, head) {
				names = append(names, c)
			}
		}
		return 0, names
	case earlier == "" && strings.HasPrefix(head, "?"):
		line = " " + line[1:]
	}
	start, names = r.session.Complete(earlier+line, len(earlier)+cursor)
	return max(start-len(earlier), 0), names
}
