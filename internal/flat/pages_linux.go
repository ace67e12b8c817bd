package flat

import (
	"os"
	"syscall"
	"unsafe"
)

func adviseHugePages(memory []byte) {
	skip := -uintptr(unsafe.Pointer(&memory[0])) % uintptr(os.Getpagesize())
	_ = syscall.Madvise(memory[skip:], syscall.MADV_HUGEPAGE) // it is only advice
}
