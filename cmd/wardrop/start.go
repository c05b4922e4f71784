package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"wardrop/cmd/internal/run"
	"wardrop/interp"
	"wardrop/notebooks"
)

func newCommand() *cobra.Command {
	var from string
	cmd := &cobra.Command{
		Use:   "new FILE",
		Short: "Write a short working notebook, or a copy of an example",
		Long: "Write a notebook to FILE, which ends in .go or .ipynb and must not exist.\n\nThe examples are " +
			strings.Join(notebooks.Names(), ", ") + ".",
		Example: "  wardrop new study.go\n  wardrop new tolls.ipynb --from tolls",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("new takes the name of one file, and was given %d", len(args))
			}
			return nil
		},
		RunE: func(_ *cobra.Command, args []string) error {
			if err := run.Create(args[0], from); err != nil {
				return err
			}
			fmt.Fprintf(os.Stderr, "wrote %s; see it with: wardrop serve %[1]s --open\n", args[0])
			return nil
		},
	}
	cmd.Flags().StringVar(&from, "from", "starter", "copy this `EXAMPLE`")
	return cmd
}

func docCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "doc [SYMBOL]",
		Short:   "List and explain what scripts can call",
		Example: "  wardrop doc\n  wardrop doc solver\n  wardrop doc solver.Sweep\n  wardrop doc Tolls",
		Args:    cobra.MaximumNArgs(2),
		RunE: func(_ *cobra.Command, args []string) error {
			text, err := interp.Doc(strings.Join(args, "."))
			if err != nil {
				return run.WrongCall(err)
			}
			_, err = fmt.Println(text)
			return err
		},
	}
}
