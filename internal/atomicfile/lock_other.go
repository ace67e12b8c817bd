//go:build !unix || aix || solaris

package atomicfile

import "os"

// Taken cannot tell on this system, so the file goes unguarded.
func Taken(*os.File) bool { return false }
