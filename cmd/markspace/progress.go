package main

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const (
	// progressDelay keeps the bar away from files that are done in a moment.
	progressDelay = 500 * time.Millisecond
	progressSteps = 1000
)

// A progressBar shows on a terminal how much of a file has been decoded. It
// steps aside for whatever else is written to that terminal.
type progressBar struct {
	bar     *progressbar.ProgressBar // nil without a terminal
	showAt  time.Time
	visible bool
	midLine bool // the last thing written left the cursor within a line
}

func newProgressBar(terminal *os.File) *progressBar {
	p := &progressBar{showAt: time.Now().Add(progressDelay)}
	if isTerminal(terminal) {
		p.bar = progressbar.NewOptions(progressSteps, progressbar.OptionSetWriter(terminal),
			progressbar.OptionSetDescription("decoding"), progressbar.OptionThrottle(100*time.Millisecond))
	}
	return p
}

func isTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }

func (p *progressBar) show(share float64) {
	if p.bar != nil && !p.midLine && time.Now().After(p.showAt) {
		p.visible = true
		_ = p.bar.Set(min(int(share*progressSteps), progressSteps-1)) // a bar that cannot be drawn harms nothing
	}
}

func (p *progressBar) remove() {
	if p.visible {
		p.visible = false
		_ = p.bar.Clear()
	}
}

// sharing returns a writer to file that does not tangle with the bar.
func (p *progressBar) sharing(file *os.File) io.Writer {
	if p.bar == nil || !isTerminal(file) {
		return file
	}
	return besideBar{file, p}
}

type besideBar struct {
	file *os.File
	*progressBar
}

func (b besideBar) Write(text []byte) (int, error) {
	b.remove()
	b.midLine = len(text) > 0 && text[len(text)-1] != '\n'
	return b.file.Write(text)
}
