package interp

import (
	"os"
	"os/exec"
	"syscall"
)

// prepareWorker keeps the console's Ctrl-C from cmd, and lets it inherit files
// under the descriptors returned. Call release once cmd has started.
func prepareWorker(cmd *exec.Cmd, files ...*os.File) (descriptors []uintptr, release func(), err error) {
	var handles []syscall.Handle
	release = func() {
		for _, handle := range handles {
			syscall.CloseHandle(handle)
		}
	}
	for _, f := range files {
		handle, err := duplicateHandle(f, true)
		if err != nil {
			release()
			return nil, nil, err
		}
		handles, descriptors = append(handles, handle), append(descriptors, uintptr(handle))
	}
	cmd.SysProcAttr = &syscall.SysProcAttr{
		CreationFlags:              syscall.CREATE_NEW_PROCESS_GROUP,
		AdditionalInheritedHandles: handles,
	}
	return descriptors, release, nil
}

// adoptPipe returns an inherited end of a pipe.
func adoptPipe(descriptor uintptr, _ bool) *os.File {
	return os.NewFile(descriptor, os.Stderr.Name())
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
