package main

import (
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"

	"markspace/internal/base/blocking"
)

const (
	// progressDelay keeps the bar away from files that are done in a moment.
	progressDelay = 500 * time.Millisecond
	progressEvery = 100 * time.Millisecond
	progressSteps = 1000
)

// A console keeps apart what shares a terminal: received text, which comes a
// letter at a time, messages, and the progress bar.
type console struct {
	text, messages io.Writer // standard output and standard error

	mutex      sync.Mutex               // held while writing, which Ctrl-S can hold up
	midLine    bool                     // text has left the cursor within a line
	bar        *progressbar.ProgressBar // nil without a terminal
	barFrom    time.Time
	barVisible bool
}

func newConsole(stdout, stderr *os.File) *console {
	c := &console{text: stdout, messages: stderr, barFrom: time.Now().Add(progressDelay)}
	if !blocking.IsTerminal(stderr) {
		return c
	}
	c.messages = &consoleWriter{console: c, file: stderr, needsOwnLine: true}
	c.bar = progressbar.NewOptions(progressSteps, progressbar.OptionSetWriter(stderr),
		progressbar.OptionSetDescription("decoding"), progressbar.OptionThrottle(progressEvery))
	if blocking.IsTerminal(stdout) {
		c.text = &consoleWriter{console: c, file: stdout}
	}
	return c
}

// showProgress draws the bar, unless the terminal is busy or has text on that line.
func (c *console) showProgress(share float64) {
	if c.bar == nil || !c.mutex.TryLock() {
		return
	}
	defer c.mutex.Unlock()
	if !c.midLine && time.Now().After(c.barFrom) {
		c.barVisible = true
		_ = c.bar.Set(min(int(share*progressSteps), progressSteps-1)) // a bar that cannot be drawn harms nothing
	}
}

// endProgress removes the bar. A writer who has the terminal has done so already.
func (c *console) endProgress() {
	if c.mutex.TryLock() {
		defer c.mutex.Unlock()
		c.clearBar()
	}
}

func (c *console) clearBar() {
	if c.barVisible {
		c.barVisible = false
		_ = c.bar.Clear()
	}
}

type consoleWriter struct {
	*console
	file         *os.File
	needsOwnLine bool
}

func (w *consoleWriter) Write(data []byte) (int, error) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.clearBar()
	if w.needsOwnLine && w.midLine {
		_, _ = w.file.WriteString("\n") // a failure shows in the next write
	}
	w.midLine = len(data) > 0 && data[len(data)-1] != '\n'
	return w.file.Write(data)
}

// Fd lets those who must not write audio to a terminal see that this is one.
func (w *consoleWriter) Fd() uintptr { return w.file.Fd() }
