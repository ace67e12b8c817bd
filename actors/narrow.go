//go:build 386 || arm || mips || mipsle

package actors

// Proto.Actor files its actors under int(hash) % 1024, which is negative where int has
// 32 bits. This makes the build fail, with the reason.
var _ = settleNeedsA64BitMachine
