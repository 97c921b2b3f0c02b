//go:build unix

package tnc

import (
	"os/signal"
	"syscall"
)

// refuseSuspension keeps Ctrl-Z and job control from freezing the program,
// which could then not unkey.
func refuseSuspension() { signal.Ignore(syscall.SIGTSTP, syscall.SIGTTIN, syscall.SIGTTOU) }
