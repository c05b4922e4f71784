//go:build unix

package interp

import (
	"os"
	"os/exec"
	"syscall"

	"golang.org/x/sys/unix"
)

// prepareWorker keeps the terminal's signals from cmd, and lets it inherit
// files under the descriptors returned. Call release once cmd has started.
func prepareWorker(cmd *exec.Cmd, files ...*os.File) (descriptors []uintptr, release func(), err error) {
	// In a new group alone, the worker would be stopped with SIGTTIN for
	// reading the terminal. A new session is outside job control.
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	cmd.ExtraFiles = files
	for i := range files {
		descriptors = append(descriptors, uintptr(3+i))
	}
	return descriptors, func() {}, nil
}

// adoptPipe returns an inherited end of a pipe, which children do not inherit.
func adoptPipe(descriptor uintptr, reading bool) *os.File {
	unix.CloseOnExec(int(descriptor))
	_ = unix.SetNonblock(int(descriptor), reading) // blocking reads work too, but hold a thread
	return os.NewFile(descriptor, os.Stderr.Name())
}

// swapStdin makes the inherited descriptor standard input, under the name
// /dev/stdin too, and returns the former one.
func swapStdin(descriptor uintptr) (*os.File, error) {
	former, err := duplicate(os.Stdin)
	if err != nil {
		return nil, err
	}
	if err := unix.Dup2(int(descriptor), 0); err != nil {
		return nil, err
	}
	os.Stdin = os.NewFile(0, os.Stdin.Name())
	return former, unix.Close(int(descriptor))
}

// duplicate returns a second handle on f, which children do not inherit.
func duplicate(f *os.File) (*os.File, error) {
	fd, err := unix.FcntlInt(f.Fd(), unix.F_DUPFD_CLOEXEC, 3)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(fd), f.Name()), nil
}

// killGroup ends a worker and the processes that it started, if any are left.
func killGroup(pid int) { _ = unix.Kill(-pid, unix.SIGKILL) }
