package solver

import (
	"syscall"
	"unsafe"
)

// useHugePages asks for huge pages under points that are about to be filled.
// In a virtual machine, faulting small ones in can cost as much as solving.
func useHugePages(points []Comparison) {
	const hugePage = 2 << 20
	start, size := unsafe.Pointer(unsafe.SliceData(points)), uintptr(len(points))*unsafe.Sizeof(Comparison{})
	if skip := -uintptr(start) % hugePage; size >= skip+hugePage {
		whole := unsafe.Slice((*byte)(unsafe.Add(start, skip)), (size-skip)/hugePage*hugePage)
		syscall.Madvise(whole, syscall.MADV_HUGEPAGE) // a kernel without them refuses, to no harm
	}
}
