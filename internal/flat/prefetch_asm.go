//go:build amd64 || arm64

package flat

func prefetch(a, b, c uintptr)
