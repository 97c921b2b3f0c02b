package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
)

// forgiveSignal is for commands that a signal is the usual way to end, also
// while they are still starting.
func forgiveSignal(err *error) {
	if errors.Is(*err, context.Canceled) {
		*err = nil
	}
}

// untilSignal returns a context that a signal ends, so that everything unkeys
// and closes on its way out.
func untilSignal() (context.Context, context.CancelFunc) {
	signal.Ignore(syscall.SIGPIPE) // a closed pipe must be an error, not sudden death
	stopping := []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGQUIT, syscall.SIGABRT}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		stopping = append(stopping, syscall.SIGHUP)
	}
	return signal.NotifyContext(context.Background(), stopping...)
}
