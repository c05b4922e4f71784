//go:build unix

package repl

import (
	"os"

	"golang.org/x/sys/unix"
)

// awaitKeys waits until a read of the terminal would not block. On Linux, a read
// that began at a prompt would miss a Ctrl-D typed later for a cell.
func awaitKeys(terminal *os.File) {
	for fd := int(terminal.Fd()); ; {
		var set unix.FdSet
		set.Set(fd)
		// Not poll, which macOS does not offer for terminals.
		if _, err := unix.Select(fd+1, &set, nil, nil, nil); err != unix.EINTR {
			return
		}
	}
}
