package kernel

import (
	"context"
	"os"
	"strconv"

	"golang.org/x/sys/windows"
)

// watchParent calls stop once the Jupyter that started the kernel is gone.
func watchParent(ctx context.Context, stop func()) {
	// On Windows the variable holds an inherited handle, despite its name.
	handle, err := strconv.ParseUint(os.Getenv("JPY_PARENT_PID"), 10, 64)
	for err == nil && ctx.Err() == nil {
		var event uint32
		if event, err = windows.WaitForSingleObject(windows.Handle(handle), 500); event == windows.WAIT_OBJECT_0 {
			stop()
		}
	}
}
