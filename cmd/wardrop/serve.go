package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"wardrop/cmd/internal/run"
	"wardrop/cmd/internal/serve"
)

func serveCommand() *cobra.Command {
	o := serve.Options{Stdout: os.Stdout, Stderr: os.Stderr}
	cmd := &cobra.Command{
		Use:   "serve FILE",
		Short: "Show a notebook as a live page, with a control for each parameter",
		Long: `Show a notebook as a live page on loopback, until Ctrl-C. It runs again, from the
top, whenever FILE is saved or a control is changed. The controls are the
variables of a cell tagged "parameters"; one whose comment gives a range, such as
[0.1, 3], has a slider.

The page's address goes to standard output. Keep it to yourself: whoever has it
can read the notebook and run it with values of their own, with your rights.`,
		Example: "  wardrop serve study.go --open\n  wardrop serve study.go --set beta=0.5 --port 8080",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("serve takes one notebook, and was given %d", len(args))
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			o.File = args[0]
			server, err := serve.New(o)
			if err != nil {
				return run.WrongCall(err)
			}
			return server.Run(cmd.Context())
		},
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&o.Set, "set", nil, "give a parameter its first value, as `name=value`; may be repeated")
	flags.IntVar(&o.Port, "port", 0, "listen on port `N` of 127.0.0.1 (default: any that is free)")
	flags.DurationVar(&o.Timeout, "timeout", 0, "stop each run after this long, such as 30s or 5m (default: no limit)")
	flags.BoolVar(&o.HideCode, "hide-code", false, "leave the code out of the page")
	flags.BoolVar(&o.Open, "open", false, "show the page in a browser")
	return cmd
}
