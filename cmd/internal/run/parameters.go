package run

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"wardrop/cmd/internal/notebook"
	"wardrop/cmd/internal/page"
	"wardrop/cmd/internal/params"
)

// withParameters returns the cells with the values of --set in them.
func withParameters(cells []notebook.Cell, flags []string, stderr io.Writer) ([]notebook.Cell, []page.Setting, error) {
	values, err := params.Parse(flags)
	if err != nil {
		return nil, nil, err
	}
	found, err := params.Find(cells)
	if err != nil && len(values) > 0 {
		return nil, nil, fmt.Errorf("the parameters cannot be set, because the notebook does not compile:\n%w", err)
	}
	for _, p := range found {
		if _, given := values[p.Name]; given && p.Overwritten != "" {
			fmt.Fprintf(stderr, "%s: warning: %s gets another value here, in place of the one from --set\n", p.Overwritten, p.Name)
		}
	}
	cwd, _ := os.Getwd() // without it, a path stays as it was given
	return params.Apply(cells, found, values, cwd)
}

// noteSettings says which values were used, in the output of the first cell of
// parameters. An .ipynb file keeps its source, which would mislead on its own.
func noteSettings(cells []*page.Cell, settings []page.Setting) {
	var changed []string
	for _, s := range settings {
		if s.Changed {
			changed = append(changed, s.Name+"="+s.Value)
		}
	}
	if i := slices.IndexFunc(cells, func(c *page.Cell) bool { return slices.Contains(c.Tags, "parameters") }); i >= 0 && changed != nil {
		cells[i].Note("This run set " + strings.Join(changed, ", "))
	}
}
