package main

import (
	"fmt"
	"os"
	"os/signal"

	"github.com/spf13/cobra"

	"wardrop/cmd/internal/kernel"
)

func kernelCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "kernel",
		Short: "Use wardrop in Jupyter",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(&cobra.Command{
		Use:   "install",
		Short: "Register the Jupyter kernel for this user",
		Long: `Register the Jupyter kernel "wardrop" for this user, in JUPYTER_DATA_DIR if it is set.

The kernel runs a copy of this program, so install it again after an upgrade.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			dir, err := kernel.Install(cmd.Context(), func(message string) { fmt.Fprintln(os.Stderr, message) })
			if err == nil {
				fmt.Printf("installed the kernel in %s\nchoose \"Go (wardrop)\" in Jupyter\n", dir)
			}
			return err
		},
	}, &cobra.Command{
		Use:   "start CONNECTION_FILE",
		Short: "Run the kernel, as Jupyter does",
		// `jupyter run` and `jupyter console` add arguments of their own.
		Args:               cobra.MinimumNArgs(1),
		FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true},
		RunE: func(cmd *cobra.Command, args []string) error {
			// Here Ctrl-C stops a cell, so it is taken away from the command's context.
			interrupts := make(chan os.Signal, 1)
			signal.Ignore(os.Interrupt)
			signal.Notify(interrupts, os.Interrupt)
			return kernel.Serve(cmd.Context(), kernel.Options{ConnectionFile: args[0], Interrupts: interrupts, Log: os.Stderr})
		},
	})
	return cmd
}
