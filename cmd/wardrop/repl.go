package main

import (
	"github.com/spf13/cobra"

	"wardrop/cmd/internal/repl"
)

func replCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "repl",
		Short: "Run Go as you type it (the default)",
		Long: repl.Help + `

Piped input runs with no prompts. It goes on after a failure, and then exits with 1.`,
		Example: "  wardrop\n  echo 'solver.Span(0, 1, 5)' | wardrop",
		Args:    cobra.NoArgs,
		RunE:    startREPL,
	}
}

func startREPL(cmd *cobra.Command, _ []string) error { return repl.Run(cmd.Context()) }
