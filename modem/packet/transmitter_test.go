package packet

import (
	"math"
	"slices"
	"testing"
	"time"

	"markspace/internal/dsp"
	"markspace/modem"
)

// powerNear is the power of audio within about 50 Hz of a frequency.
func powerNear(hz float64, audio []float32, rate int) (power float64) {
	band := dsp.Band{CentreHz: hz, PassHz: 20, StopHz: 80, StopDB: 80}
	converter := dsp.NewDownconverter(band, float64(rate), rate/400)
	for _, sample := range converter.Convert(slices.Concat(audio, make([]float32, rate/5))) {
		power += float64(dsp.Power(sample))
	}
	return power
}

func TestTransmissionsAreClean(t *testing.T) {
	const rate = 44_100
	for _, c := range []struct {
		mode                        modem.Mode
		insideHz, outsideHz, downDB float64
	}{
		{modem.AFSK300, 1700, 2700, 45},
		{modem.AFSK1200, 1200, 6000, 40},
		{modem.G3RUH9600, 1000, 8000, 50},
	} {
		audio := transmit(modem.Settings{Mode: c.mode}, rate, 0, someFrames(1, 4)...)
		if peak := max(slices.Max(audio), -slices.Min(audio)); peak > 1 || peak < 0.9 {
			t.Errorf("%s peaks at %g", c.mode, peak)
		}
		if first, last := audio[1], audio[len(audio)-2]; math.Hypot(float64(first), float64(last)) > 0.01 {
			t.Errorf("%s begins at %g and ends at %g", c.mode, first, last)
		}
		down := dsp.PowerToDB(powerNear(c.insideHz, audio, rate) / powerNear(c.outsideHz, audio, rate))
		if down < c.downDB {
			t.Errorf("%s is %.0f dB down at %g Hz, want %g", c.mode, down, c.outsideHz, c.downDB)
		}
	}
}

func TestNoRunOfPulsesExceedsFullScale(t *testing.T) {
	var wave pulses
	for levels := range 1 << pulseBits {
		for i := range pulseBits {
			wave.Key(byte(levels >> i & 1))
		}
		for position := 0.0; position < 1; position += 0.01 {
			if sample := wave.Sample(position); sample > 1 {
				t.Fatalf("levels %08b reach %g", levels, sample)
			}
		}
	}
}

func TestLeadAndTailLastAsAsked(t *testing.T) {
	const rate, asked = 48_000, 300 * time.Millisecond
	for _, mode := range allModes {
		transmitter := must(NewTransmitter(modem.Settings{Mode: mode}, rate))
		lead := transmitter.Begin([]float32{1}, asked)
		for _, samples := range []int{len(lead) - 1, len(transmitter.End(nil, asked))} {
			if seconds := float64(samples) / rate; seconds < asked.Seconds() || seconds > 1.1*asked.Seconds() {
				t.Errorf("%s sent %.3f s of flags, want %v", mode, seconds, asked)
			}
		}
		if lead[0] != 1 {
			t.Errorf("%s changed the audio that it was to append to", mode)
		}
	}
}
