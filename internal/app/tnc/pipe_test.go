package tnc

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"io"
	"log/slog"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"golang.org/x/sync/errgroup"

	"markspace/internal/audio"
	"markspace/internal/base/notice"
	"markspace/modem"
	"markspace/modem/rtty"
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
		input := newHeadStart(pipe)
		out := heldSink{input, noSink{}}
		for step, c := range []struct{ wait, want time.Duration }{
			{0, clientHeadStart}, {time.Millisecond, 0}, {time.Second, clientHeadStart}, {0, 0},
		} {
			pipe.wait = c.wait
			_, _ = input.Read(nil)
			read := time.Now()
			out.Frame(modem.Frame{})
			if out.Char(modem.Char{}); time.Since(read) != c.want {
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

func TestRadiosOnOnePipeDoNotTakeEachOtherForItsPauses(t *testing.T) {
	typist, err := rtty.NewTransmitter(modem.Settings{Mode: modem.RTTY}, 8000)
	if err != nil {
		t.Fatal(err)
	}
	samples := typist.Begin(nil, time.Second)
	for _, letter := range strings.Repeat("THE QUICK BROWN FOX ", 5) {
		samples, _ = typist.Char(samples, letter)
	}
	var raw []byte
	for _, sample := range samples {
		raw = binary.LittleEndian.AppendUint16(raw, uint16(int16(sample*10_000)))
	}
	synctest.Test(t, func(t *testing.T) {
		options := optionsOf(t, "in=- rate=8000 mode=rtty", "in=- mode=rtty receiver=filter")
		options.Stdin, options.Logger = bytes.NewReader(raw), slog.New(slog.DiscardHandler)
		tnc, began := newTNC(options, &setup{}, func(RadioOptions) bool { return true }), time.Now()
		err := tnc.openInputs(t.Context())
		var radios errgroup.Group
		for _, r := range tnc.radios {
			radios.Go(func() error { return r.input.Run(t.Context(), noSink{}) })
		}
		if err := cmp.Or(err, radios.Wait(), tnc.close()); err != nil || time.Since(began) != clientHeadStart {
			t.Errorf("the pipe was held up for %v: %v", time.Since(began), err)
		}
	})
}
