// Package panics keeps one job's fault from ending the process.
package panics

import (
	"fmt"
	"runtime/debug"
)

// Catch turns a panic into an error with its stack. It must be deferred.
func Catch(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("panic: %v\n\n%s", cause, debug.Stack())
	}
}
