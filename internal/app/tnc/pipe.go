package tnc

import (
	"sync/atomic"
	"time"

	"markspace/internal/audio"
	"markspace/modem"
)

const (
	// pipePause is a wait for audio that is more than a busy writer's jitter.
	pipePause = 20 * time.Millisecond
	// clientHeadStart is ample for a port to take a client that is waiting.
	clientHeadStart = 50 * time.Millisecond
)

// A headStart stands on both sides of the receiver when the audio is a pipe.
// A script connects to a port and then writes a recording, which is decoded
// sooner than the port has taken the client. So what is decoded just after a
// pause waits for a moment. A pipe that flows is never held up.
type headStart struct {
	audio.Source
	out   modem.Sink
	until atomic.Pointer[time.Time]
}

func newHeadStart(pipe audio.Source, out modem.Sink) *headStart {
	h := &headStart{Source: pipe, out: out}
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

func (h *headStart) Char(char modem.Char) {
	h.wait()
	h.out.Char(char)
}

func (h *headStart) Frame(frame modem.Frame) {
	h.wait()
	h.out.Frame(frame)
}
