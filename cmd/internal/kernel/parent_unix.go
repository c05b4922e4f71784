//go:build unix

package kernel

import (
	"context"
	"os"
	"strconv"
	"syscall"
	"time"
)

// watchParent calls stop once the Jupyter that started the kernel is gone.
func watchParent(ctx context.Context, stop func()) {
	pid, err := strconv.Atoi(os.Getenv("JPY_PARENT_PID"))
	// From inside a container, Jupyter's process cannot be seen at all.
	if err != nil || pid <= 0 || syscall.Kill(pid, 0) == syscall.ESRCH {
		return
	}
	direct := os.Getppid() == pid // and not through a wrapper script
	ticker := time.NewTicker(500 * time.Millisecond)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			if direct && os.Getppid() != pid || syscall.Kill(pid, 0) == syscall.ESRCH {
				stop()
			}
		}
	}
}
