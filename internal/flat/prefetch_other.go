//go:build !amd64 && !arm64

package flat

func prefetch(_, _, _ uintptr) {}
