package psk31

import (
	"math"
	"slices"
	"testing"
	"time"

	"markspace/internal/dsp"
	"markspace/internal/testkit/modemtest"
	"markspace/modem"
)

func TestSignalIsNarrow(t *testing.T) {
	audio := send(modem.Settings{}, testRate, call)
	powerAt := func(hz float64) (sum float64) {
		band := dsp.Band{CentreHz: hz, PassHz: 20, StopHz: 40, StopDB: 80}
		for _, sample := range dsp.NewDownconverter(band, testRate, 32).Convert(audio) {
			sum += float64(dsp.Power(sample))
		}
		return sum
	}
	if splatter := dsp.PowerToDB(powerAt(1100) / powerAt(1000)); splatter > -50 {
		t.Errorf("100 Hz away the signal is at %.0f dB, want under -50", splatter)
	}
	if peak := slices.Max(audio); peak < 0.99 || peak > 1 {
		t.Errorf("the peak is %v, want 1", peak)
	}
}

func TestLeadIdleAndTailTakeTheirTimeAndPrintNothing(t *testing.T) {
	const rate = 11025
	transmitter := modemtest.Must(NewTransmitter(modem.Settings{}, rate))
	audio := transmitter.Begin(nil, 4*time.Second)
	audio = transmitter.Code(transmitter.Idle(transmitter.Code(audio, 'e')), 'e')
	audio = transmitter.End(audio, 4*time.Second)
	const symbols = 1 + 125 + 4 + idleSymbols + 4 + 125 + 1
	if want := symbols / baud * rate; math.Abs(float64(len(audio))-want) > 1 {
		t.Errorf("%d samples, want %.0f", len(audio), want)
	}
	modemtest.ExpectText(t, receive(modem.Settings{}, rate, audio), "ee")
}

func TestBadSettingsAreRefused(t *testing.T) {
	for _, s := range []modem.Settings{{ToneHz: testRate / 2}, {Design: modem.Filter}} {
		if _, err := NewTransmitter(s, testRate); err == nil {
			t.Errorf("the transmitter took %+v", s)
		}
		if _, err := NewReceiver(s, testRate); err == nil {
			t.Errorf("the receiver took %+v", s)
		}
	}
}
