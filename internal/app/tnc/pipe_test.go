package tnc

import (
	"io"
	"log/slog"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/audio"
	"markspace/internal/base/notice"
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

func TestAPipeThatBringsNothingIsAFaultUntilItDoes(t *testing.T) {
	for wait, want := range map[time.Duration]int{time.Second: 0, time.Minute: 1} {
		synctest.Test(t, func(t *testing.T) {
			notices := &notice.Board{Terminal: slog.New(slog.NewTextHandler(io.Discard, nil))}
			faultsWhileWaiting := 0
			_, err := awaitPipe(func() (audio.Source, error) {
				time.Sleep(wait)
				faultsWhileWaiting = len(notices.Faults())
				return &slowPipe{}, nil
			}, slog.New(notices))
			time.Sleep(time.Hour)
			if err != nil || faultsWhileWaiting != want || len(notices.Faults()) != 0 {
				t.Errorf("in %v there were %d faults, want %d; then %v, %v", wait, faultsWhileWaiting, want, notices.Faults(), err)
			}
		})
	}
}
