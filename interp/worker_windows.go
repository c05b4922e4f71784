package interp

import (
	"os"
	"os/exec"
	"syscall"
)

// prepareWorker keeps the console's Ctrl-C from cmd, and lets it inherit stdin
// under the descriptor returned. Call release once cmd has started.
func prepareWorker(cmd *exec.Cmd, stdin *os.File) (descriptor uintptr, release func(), err error) {
	handle, err := duplicateHandle(stdin, true)
	if err != nil {
		return 0, nil, err
	}
	cmd.SysProcAttr = &syscall.SysProcAttr{
		CreationFlags:              syscall.CREATE_NEW_PROCESS_GROUP,
		AdditionalInheritedHandles: []syscall.Handle{handle},
	}
	return uintptr(handle), func() { syscall.CloseHandle(handle) }, nil
}

// swapStdin makes the inherited descriptor standard input, and returns the former one.
func swapStdin(descriptor uintptr) (*os.File, error) {
	former := os.Stdin
	os.Stdin = os.NewFile(descriptor, former.Name())
	return former, nil
}

// duplicate returns a second handle on f, which children do not inherit.
func duplicate(f *os.File) (*os.File, error) {
	handle, err := duplicateHandle(f, false)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(handle), f.Name()), nil
}

func duplicateHandle(f *os.File, inherit bool) (handle syscall.Handle, err error) {
	self, err := syscall.GetCurrentProcess()
	if err == nil {
		err = syscall.DuplicateHandle(self, syscall.Handle(f.Fd()), self, &handle, 0, inherit, syscall.DUPLICATE_SAME_ACCESS)
	}
	return handle, err
}

// killGroup does nothing: Windows cannot kill a process group.
func killGroup(int) {}
