package serve

import (
	"context"
	"fmt"
	"os"

	"wardrop/cmd/internal/run"
)

// openBrowser shows an address in the program named by BROWSER, or else in the
// desktop's own choice. Other users can read a command line, so the program is
// given a private file that leads to the address. It lasts until ctx ends.
func openBrowser(ctx context.Context, address string) error {
	f, err := os.CreateTemp("", "wardrop-*.html")
	if err != nil {
		return err
	}
	defer os.Remove(f.Name())
	fmt.Fprintf(f, `<!DOCTYPE html><meta http-equiv="refresh" content="0; url=%s"><a href="%[1]s">Open the live page</a>`, address)
	if err := f.Close(); err != nil {
		return err
	}
	ended := make(chan error, 1)
	go func() { ended <- run.Browser(f.Name()).Run() }()
	select {
	case err = <-ended:
		if err == nil {
			<-ctx.Done()
		}
	case <-ctx.Done():
	}
	return err
}
