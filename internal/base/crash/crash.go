// Package crash keeps a panic from leaving a transmitter keyed. A bare panic
// ends the program from whichever goroutine it is on, and the deferred calls
// of the others never run. So every goroutine starts with Recover, if it has
// somebody to give an error to, or else with a deferred Guard.
package crash

import (
	"fmt"
	"runtime/debug"
	"sync"
	"time"
)

// releasePatience is how long a crash waits for the transmitters: enough for
// rigctld to answer, and not for ever if the fault has left a lock held.
const releasePatience = 5 * time.Second

// releases holds a *func() for each call of OnPanic.
var releases sync.Map

// Recover returns a function that runs work, and turns its panic into an error.
func Recover(work func() error) func() error {
	return func() (err error) {
		defer func() {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("internal fault, please report it: %v\n%s", cause, debug.Stack())
			}
		}()
		return work()
	}
}

// OnPanic has Guard call release, until forget is called. Other goroutines run
// on meanwhile, so release must also keep them from keying again.
func OnPanic(release func()) (forget func()) {
	releases.Store(&release, nil)
	return func() { releases.Delete(&release) }
}

// Guard is deferred, and lets a panic end the program only after all that was
// given to OnPanic has been called.
func Guard() {
	if cause := recover(); cause != nil {
		releaseAll()
		panic(cause)
	}
}

func releaseAll() {
	var releasing sync.WaitGroup
	for release := range releases.Range {
		work := Recover(func() error { (*release.(*func()))(); return nil })
		releasing.Go(func() { _ = work() }) // the first fault is the one to report
	}
	released := make(chan struct{})
	go func() { releasing.Wait(); close(released) }()
	select {
	case <-released:
	case <-time.After(releasePatience):
	}
}
