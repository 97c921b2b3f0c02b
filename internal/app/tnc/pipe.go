package tnc

import (
	"errors"
	"log/slog"
	"sync/atomic"
	"time"

	"markspace/internal/audio"
	"markspace/internal/base/crash"
	"markspace/internal/base/notice"
	"markspace/internal/station/skim"
	"markspace/modem"
)

const (
	// pipePause is a wait for audio that is more than a busy writer's jitter.
	pipePause = 20 * time.Millisecond
	// clientHeadStart is ample for a port to take a client that is waiting.
	clientHeadStart = 50 * time.Millisecond
	// pipePatience is longer than a software radio or a web stream takes to start.
	pipePatience = 15 * time.Second

	emptyPipe = "empty pipe" // the name of that fault
)

// awaitPipe opens a pipe, and warns if its first bytes are long in coming.
func awaitPipe(open func() (audio.Source, error), log *slog.Logger) (audio.Source, error) {
	warned := make(chan struct{})
	patience := time.AfterFunc(pipePatience, func() {
		defer crash.Guard()
		notice.Raise(log, emptyPipe, "no audio has come from the pipe yet; unless its squelch is closed, check the program that feeds it")
		close(warned)
	})
	source, err := open()
	if !patience.Stop() && err == nil {
		<-warned
		notice.Clear(log, emptyPipe, "audio is coming from the pipe")
	}
	if errors.Is(err, audio.ErrEmpty) {
		log.Warn("the input ended without any audio; if there should be some, check the program that feeds it")
	}
	return source, err
}

// A headStart stands on both sides of the receivers when the audio is a pipe.
// A script connects to a port and then writes a recording, which is decoded
// sooner than the port has taken the client. So what is decoded just after a
// pause waits for a moment. A pipe that flows is never held up.
//
// It times the pipe itself and not a radio's share of it, or radios would take
// their waits for each other for pauses.
type headStart struct {
	audio.Source
	until atomic.Pointer[time.Time]
}

func newHeadStart(pipe audio.Source) *headStart {
	h := &headStart{Source: pipe}
	h.begin()
	return h
}

func (h *headStart) begin() { h.until.Store(new(time.Now().Add(clientHeadStart))) }
func (h *headStart) wait()  { time.Sleep(time.Until(*h.until.Load())) }

func (h *headStart) Read(samples []float32) (int, error) {
	asked := time.Now()
	count, err := h.Source.Read(samples)
	if time.Since(asked) >= pipePause {
		h.begin()
	}
	return count, err
}

// A heldSink passes on what is decoded once the head start is over.
type heldSink struct {
	start *headStart
	out   modem.Sink
}

func (h heldSink) Char(char modem.Char) {
	h.start.wait()
	h.out.Char(char)
}

func (h heldSink) Frame(frame modem.Frame) {
	h.start.wait()
	h.out.Frame(frame)
}

func (h heldSink) Report(report skim.Report) {
	h.start.wait()
	h.out.(skim.Sink).Report(report)
}
