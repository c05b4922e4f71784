// Wardrop runs Go notebooks about congested public transport.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"wardrop/cmd/internal/run"
	"wardrop/interp"
)

const (
	exitFailed      = 1
	exitWrongCall   = 2
	exitInterrupted = 130
)

func main() {
	interp.ServeWorker()
	os.Exit(execute())
}

func execute() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal ends the process, whatever it is waiting for
	// Without this, `wardrop run | head` would die before writing the page.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	understood := false
	root := &cobra.Command{
		Use:               "wardrop",
		Short:             "Go notebooks for congested public transport",
		RunE:              startREPL,
		SilenceErrors:     true,
		SilenceUsage:      true,
		CompletionOptions: cobra.CompletionOptions{DisableDefaultCmd: true},
		PersistentPreRun:  func(*cobra.Command, []string) { understood = true },
	}
	root.AddCommand(runCommand(), serveCommand(), replCommand(), kernelCommand(), newCommand(), docCommand(), versionCommand())
	cmd, err := root.ExecuteContextC(ctx)
	if err != nil && !errors.Is(err, run.ErrFailed) {
		fmt.Fprintln(os.Stderr, "wardrop:", err)
	}
	failure, _ := errors.AsType[*interp.Error](err)
	switch {
	case ctx.Err() != nil:
		return exitInterrupted
	case err == nil:
		return 0
	case failure != nil && failure.Kind == interp.Exited:
		return failure.ExitCode
	case !understood:
		fmt.Fprintf(os.Stderr, "See '%s --help'.\n", cmd.CommandPath())
		return exitWrongCall
	case errors.As(err, new(run.CallError)):
		return exitWrongCall
	}
	return exitFailed
}

func runCommand() *cobra.Command {
	o := run.Options{Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr}
	cmd := &cobra.Command{
		Use:   "run FILE",
		Short: "Run a notebook and write its page, or an executed .ipynb",
		Long: `Run a notebook and write its prose, code and results as one HTML page, or with
-o OUT.ipynb as a Jupyter notebook, which may be FILE itself.

FILE is Go with "// %%" between its cells, a whole program, or an .ipynb file. It
runs with your rights: there is no sandbox. What it prints, and the text form of
its values and tables, also go to standard output. The results are written even
if a cell fails.

The exit code is 0 on success, 1 if a cell fails or times out, 2 for a wrong
call and 130 on Ctrl-C. os.Exit in a cell ends the run with its own code.`,
		Example: "  wardrop run notebooks/paper.go --open\n  wardrop run study.go --set beta=0.5 -o report.html --hide-code\n  wardrop run study.ipynb -o study.ipynb",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("run takes one notebook, and was given %d", len(args))
			}
			if o.Timeout < 0 {
				return fmt.Errorf("--timeout %v is negative; give a time such as 30s, or 0 for no limit", o.Timeout)
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			o.File = args[0]
			return run.Notebook(cmd.Context(), o)
		},
	}
	flags := cmd.Flags()
	flags.StringVarP(&o.Output, "output", "o", "", "write to `OUT`, an .html page or an .ipynb notebook (default: NAME.html in the current folder)")
	flags.StringArrayVar(&o.Set, "set", nil, "give a parameter a value, as `name=value`; may be repeated")
	flags.DurationVar(&o.Timeout, "timeout", 0, "stop the whole run after this long, such as 30s or 5m (default: no limit)")
	flags.BoolVar(&o.HideCode, "hide-code", false, "leave the code out of the page")
	flags.BoolVar(&o.Open, "open", false, "show the page in a browser")
	return cmd
}

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  cobra.NoArgs,
		Run: func(*cobra.Command, []string) {
			version := "(devel)"
			if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
				version = info.Main.Version
			}
			fmt.Printf("wardrop %s %s %s/%s\n", version, runtime.Version(), runtime.GOOS, runtime.GOARCH)
		},
	}
}
