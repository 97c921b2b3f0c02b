// Markspace stands where a hardware TNC or RTTY terminal unit stood: radio
// audio on one side, a serial port on the other. See "markspace --help".
package main

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"os"
	"runtime"
	"syscall"

	"github.com/alecthomas/kong"

	"markspace/internal/app/report"
	"markspace/internal/base/blocking"
	"markspace/internal/base/usage"
)

// Exit statuses.
const (
	exitFailure  = 1
	exitWrongUse = 2
)

type commandLine struct {
	Demo      demoCommand      `cmd:"" help:"Run the whole thing with a simulated radio: no hardware, no files."`
	Decode    decodeCommand    `cmd:"" help:"Decode recordings, as fast as possible, to standard output."`
	Encode    encodeCommand    `cmd:"" help:"Turn standard input into a WAV file."`
	Run       runCommand       `cmd:"" help:"Be the TNC: audio in, ports out, and back."`
	Box       boxCommand       `cmd:"" help:"Be the TNC, fed by a hardware FSK decoder on a serial port."`
	Calibrate calibrateCommand `cmd:"" help:"Key the radio and send steady tones, for setting levels."`
	Devices   devicesCommand   `cmd:"" help:"List sound cards and serial ports."`

	Completion completionCommand `cmd:"" help:"Print a shell's completion script."`
	Man        manCommand        `cmd:"" hidden:"" help:"Print the man page."`

	Version kong.VersionFlag `help:"Show the version."`
}

// An invocation is what a command gets besides its flags.
type invocation struct {
	ctx   context.Context
	log   *slog.Logger
	given []string // names of the flags on the command line

	stdin          io.Reader
	stdout, stderr *os.File
	console        *console // for received text
}

// interruptibleStdin lets a signal end a read from a pipe or the keyboard.
func (call *invocation) interruptibleStdin() io.Reader {
	stdin := call.stdin
	return blocking.Reader(call.ctx, func() (io.Reader, error) { return stdin, nil })
}

// readerHasLeft tells that standard output was a pipe whose reader has seen
// enough, as head does.
func readerHasLeft(err error) bool {
	const windowsBrokenPipe, windowsNoData = syscall.Errno(109), syscall.Errno(232)
	failed, isFile := errors.AsType[*os.PathError](err)
	if !isFile || failed.Path != os.Stdout.Name() {
		return false
	}
	if runtime.GOOS == "windows" {
		return errors.Is(err, windowsBrokenPipe) || errors.Is(err, windowsNoData)
	}
	return errors.Is(err, syscall.EPIPE)
}

func main() {
	ctx, stop := untilSignal()
	console := newConsole(os.Stdout, os.Stderr)
	call := &invocation{ctx: ctx, log: report.Messages(console.messages), stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr, console: console}
	err := call.run(os.Args[1:])
	stop()
	switch {
	case err == nil || readerHasLeft(err):
		return
	case errors.Is(err, context.Canceled):
		call.log.Error("interrupted")
	default:
		call.log.Error(err.Error())
	}
	if usage.IsWrong(err) {
		os.Exit(exitWrongUse)
	}
	os.Exit(exitFailure)
}
