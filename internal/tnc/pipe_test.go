package tnc

import (
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/audio"
	"markspace/modem"
)

type slowPipe struct {
	audio.Source
	wait time.Duration
}

func (p *slowPipe) Read(samples []float32) (int, error) {
	time.Sleep(p.wait)
	return len(samples), nil
}

type noSink struct{}

func (noSink) Char(modem.Char)   {}
func (noSink) Frame(modem.Frame) {}

func TestClientsGetAHeadStartOnlyWhenAPipeBeginsOrResumes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		pipe := &slowPipe{}
		input := newHeadStart(pipe, noSink{})
		for step, c := range []struct{ wait, want time.Duration }{
			{0, clientHeadStart}, {time.Millisecond, 0}, {time.Second, clientHeadStart}, {0, 0},
		} {
			pipe.wait = c.wait
			_, _ = input.Read(nil)
			read := time.Now()
			input.Frame(modem.Frame{})
			if input.Char(modem.Char{}); time.Since(read) != c.want {
				t.Errorf("step %d: held for %v, want %v", step, time.Since(read), c.want)
			}
		}
	})
}
