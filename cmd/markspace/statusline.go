package main

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"runtime"
	"sync"
	"time"

	"golang.org/x/term"

	"markspace/internal/base/blocking"
	"markspace/internal/base/crash"
)

const (
	statusEvery      = 200 * time.Millisecond
	plainStatusEvery = 10 * time.Second // on a terminal that cannot keep a line apart
)

// VT100 sequences.
const (
	saveCursor    = "\x1b7"
	restoreCursor = "\x1b8"
	makeRoomBelow = "\x1bD\x1bM" // down, scrolling if need be, and up again
	scrollRows    = "\x1b[1;%dr"
	scrollAll     = "\x1b[r"
	clearRow      = "\x1b[%d;1H\x1b[K"
)

// showStatus keeps a status in view until stop is called: as messages if an
// interval is given, or else in the last row of a terminal.
func (call *invocation) showStatus(status func() string, every time.Duration, terminal *slog.Logger) (stop func()) {
	line := &statusLine{terminal: call.stderr}
	show := func(text string) { terminal.Info(text) }
	switch {
	case every != 0:
	case line.fits():
		every, show = statusEvery, line.draw
	case blocking.IsTerminal(call.stderr):
		every = plainStatusEvery
	default:
		return func() {}
	}

	ctx, cancel := context.WithCancel(call.ctx)
	var showing sync.WaitGroup
	showing.Go(func() {
		err := crash.Recover(func() error {
			for ticks := time.Tick(every); ; {
				select {
				case <-ticks:
					show(status())
				case <-ctx.Done():
					return nil
				}
			}
		})()
		if line.remove(); err != nil {
			call.log.Error(err.Error())
		}
	})
	return func() { cancel(); showing.Wait() }
}

// A statusLine is the last row of a terminal, taken out of the scrolling area
// so that text which arrives a letter at a time does not run into it.
type statusLine struct {
	terminal *os.File
	rows     int // of the terminal when the line was drawn; zero if it is not there
}

func (s *statusLine) fits() bool {
	_, rows, err := term.GetSize(int(s.terminal.Fd()))
	oldConsole := runtime.GOOS == "windows" && os.Getenv("WT_SESSION") == ""
	return err == nil && rows > 2 && os.Getenv("TERM") != "dumb" && !oldConsole
}

func (s *statusLine) draw(text string) {
	columns, rows, err := term.GetSize(int(s.terminal.Fd()))
	if err != nil || rows < 2 || columns < 2 {
		return
	}
	if rows != s.rows {
		s.remove()
		fmt.Fprintf(s.terminal, makeRoomBelow+saveCursor+scrollRows+restoreCursor, rows-1)
		s.rows = rows
	}
	fmt.Fprintf(s.terminal, saveCursor+clearRow+"%.*s"+restoreCursor, rows, columns-1, text)
}

func (s *statusLine) remove() {
	if s.rows != 0 {
		fmt.Fprintf(s.terminal, saveCursor+scrollAll+clearRow+restoreCursor, s.rows)
		s.rows = 0
	}
}
