package station

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
)

// Guarded turns a panic in work into an error. A bare panic would end the
// program from whichever goroutine it is on, and leave the radio keyed; so
// every goroutine that runs beside a Station is guarded.
func Guarded(work func() error) func() error {
	return func() (err error) {
		defer func() {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("internal fault, please report it: %v\n%s", cause, debug.Stack())
			}
		}()
		return work()
	}
}

func isCancelled(err error) bool {
	return errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}
