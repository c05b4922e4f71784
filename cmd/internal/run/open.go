package run

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"time"
)

// Browser returns the command that shows a file in the program named by BROWSER,
// or else in the desktop's own choice.
func Browser(path string) *exec.Cmd {
	cmd := exec.Command("xdg-open", path)
	switch browser := os.Getenv("BROWSER"); {
	case browser != "":
		cmd = exec.Command(browser, path)
	case runtime.GOOS == "darwin":
		cmd = exec.Command("open", path)
	case runtime.GOOS == "windows":
		cmd = exec.Command("rundll32", "url.dll,FileProtocolHandler", path)
	}
	return cmd
}

func openBrowser(path string) error {
	path, err := filepath.Abs(path)
	if err != nil {
		return err
	}
	cmd := Browser(path)
	if err := cmd.Start(); err != nil {
		return err
	}
	// An opener that fails does so at once; a browser may run all day.
	done := make(chan error, 1)
	go func() { done <- cmd.Wait() }()
	select {
	case err := <-done:
		return err
	case <-time.After(time.Second):
		return nil
	}
}
