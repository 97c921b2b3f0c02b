package station_test

import (
	"errors"
	"io"
	"log/slog"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/audio"
	"markspace/internal/station"
	"markspace/internal/station/modes"
	"markspace/internal/station/skim"
	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/modem"
)

const bandRate = 8000

// A haltingPipe gives blocks of audio, and after each pauses while between runs.
type haltingPipe struct {
	audio.Source
	blocks  [][]float32
	between func()
	told    bool // of this pause
}

func (*haltingPipe) Rate() int        { return bandRate }
func (*haltingPipe) Channels() int    { return 1 }
func (*haltingPipe) Kind() audio.Kind { return audio.Pipe }

func (p *haltingPipe) Read(samples []float32) (int, error) {
	if p.told {
		p.between()
		p.blocks, p.told = p.blocks[1:], false
	}
	if len(p.blocks) == 0 {
		return 0, io.EOF
	}
	count := copy(samples, p.blocks[0])
	p.blocks[0], p.told = p.blocks[0][count:], count == 0
	return count, nil
}

// skimPipe runs a radio on two stations, and returns what its terminals and its records got.
func skimPipe(t *testing.T, blockSeconds int, between func(*station.Radio)) (terminal string, records []skim.Report) {
	band := channel.Normalize(channel.Noise(channel.Seeded(1), 9, bandRate), 0.3)
	for i, text := range []string{"the first of two stations here", "and this is the other"} {
		transmitter := modemtest.Must(modes.NewTransmitter(modem.Settings{Mode: modem.PSK31, ToneHz: float64(800 + 900*i)}, bandRate))
		band = channel.Mix(band, modemtest.Send(transmitter.(modem.TextTransmitter), time.Second, text), 0)
	}
	synctest.Test(t, func(t *testing.T) {
		log, settings := slog.New(slog.DiscardHandler), modem.Settings{Mode: modem.PSK31}
		listener := station.NewBandListener(settings, log)
		whole := station.New(log, station.RadioConfig{Settings: settings, Input: listener, Log: log})
		pipe := &haltingPipe{blocks: slices.Collect(slices.Chunk(band, blockSeconds*bandRate)), between: func() { between(whole.Radios()[0]) }}
		shown, kept := whole.Subscribe("terminal"), whole.SubscribeToAll("records")
		if err := errors.Join(listener.AttachBand(pipe, skim.OfAudio(bandRate, 0)), whole.Run(t.Context())); err != nil {
			t.Fatal(err)
		}
		for event := range shown.Events {
			terminal += event.Char.Text
		}
		for event := range kept.Events {
			records = append(records, *event.Report)
		}
	})
	return terminal, records
}

func TestNeitherStallsNorAPickChangeTheRecordsOfABand(t *testing.T) {
	lines, flowing := skimPipe(t, 60, func(*station.Radio) {})
	if !strings.Contains(lines, "800 Hz psk31  the first of two stations here\n") || !strings.Contains(lines, "1700 Hz psk31  and this is the other\n") {
		t.Errorf("the lines are %q", lines)
	}
	picked, stalling := skimPipe(t, 1, func(radio *station.Radio) {
		time.Sleep(time.Second)
		for _, signal := range radio.Status().Band.Signals {
			if signal.ToneHz < 1000 && signal.Text != "" && !signal.Picked && radio.Pick(signal.Number) != nil {
				t.Errorf("%+v cannot be picked", signal)
			}
		}
	})
	if strings.TrimSpace(picked) != "the first of two stations here" || !reflect.DeepEqual(flowing, stalling) {
		t.Errorf("the terminal has %q, and the records %d reports in place of %d, or others", picked, len(stalling), len(flowing))
	}
}
