package packet

import (
	"slices"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/modem"
)

// carrierChanges plays audio and returns the seconds at which the carrier came and went.
func carrierChanges(s modem.Settings, rate int, audio []float32, out modem.Sink) (changes []float64) {
	receiver := must(NewReceiver(s, rate))
	played := 0
	for block := range slices.Chunk(audio, rate/1000) {
		receiver.Receive(block, out)
		if played += len(block); receiver.Status().Carrier != (len(changes)%2 == 1) {
			changes = append(changes, float64(played)/float64(rate))
		}
	}
	return changes
}

// busySeconds plays audio and returns for how long there was a carrier.
func busySeconds(s modem.Settings, rate int, audio []float32, out modem.Sink) (busy float64) {
	changes := append(carrierChanges(s, rate, audio, out), float64(len(audio))/float64(rate))
	for i := 1; i < len(changes); i += 2 {
		busy += changes[i] - changes[i-1]
	}
	return busy
}

func TestCarrierSpansATransmission(t *testing.T) {
	eachReceiver(t, func(t *testing.T, s modem.Settings, rate int) {
		onBits, offBits, snr := 70.0, 130.0, weakSNR[s.Mode]+6
		if s.Mode == modem.G3RUH9600 {
			onBits, offBits = 2*onBits, 2*offBits
		}
		if s.Design == modem.Filter {
			onBits, snr = 2*onBits, snr+6
		}
		signal, silence := transmit(s, rate, 30, someFrames(1, 3)...), channel.Silence(1, rate)
		end := 1 + float64(len(signal))/float64(rate)
		for name, audio := range map[string][]float32{
			"in silence": slices.Concat(silence, signal, silence),
			"in noise":   noisy(slices.Concat(silence, signal, silence), rate, snr),
		} {
			changes := carrierChanges(s, rate, audio, &modem.Transcript{})
			if len(changes) != 2 || changes[0] < 1 || changes[0] > 1+onBits/s.Baud || changes[1] < end || changes[1] > end+offBits/s.Baud {
				t.Errorf("%s: a signal from 1 to %.3f s changed the carrier at %.3f", name, end, changes)
			}
		}
	})
}

func TestCarrierNeedsNoFlags(t *testing.T) {
	eachReceiver(t, func(t *testing.T, s modem.Settings, rate int) {
		signal := transmit(s, rate, 0, someFrames(2, 1)...)
		changes := carrierChanges(s, rate, signal[len(signal)/4:], &modem.Transcript{})
		if len(changes) != 1 || changes[0] > 500/s.Baud {
			t.Errorf("joining a frame late changed the carrier at %.3f", changes)
		}
	})
}

func TestOtherSoundsAreNoSignal(t *testing.T) {
	const seconds = 10
	eachReceiver(t, func(t *testing.T, s modem.Settings, rate int) {
		sounds := map[string][]float32{
			"noise":    channel.Noise(channel.Seeded(1), 3*seconds, rate),
			"rumble":   tilted(channel.Noise(channel.Seeded(2), seconds, rate), rate, -10),
			"whistles": keyedTones(seconds, rate, 1, 700, 1000, 1200, 1600, 1750, 2200),
			"RTTY":     noisy(keyedTones(seconds, rate, 45.45, 1600, 1770), rate, 20),
		}
		for name, audio := range sounds {
			var heard modem.Transcript
			busy := busySeconds(s, rate, audio, &heard)
			if busy > seconds/100.0 || len(heard.Frames) > 0 {
				t.Errorf("%s gave %.2f s of carrier and %d frames", name, busy, len(heard.Frames))
			}
		}
	})
}

// At 50 Bd every change of tone falls on the beat of a 300 Bd clock.
func TestRTTYOnTheBeatHardlyRaisesTheCarrier(t *testing.T) {
	const rate, seconds = 8000, 20
	audio := noisy(keyedTones(seconds, rate, 50, 1600, 1770), rate, 20)
	if busy := busySeconds(modem.Settings{Mode: modem.AFSK300}, rate, audio, modemtest.Discard); busy > seconds/20.0 {
		t.Errorf("%.1f s of carrier in %d s", busy, seconds)
	}
}

func TestCarrierComesForAFaintSignalAfterALoudOne(t *testing.T) {
	eachReceiver(t, func(t *testing.T, s modem.Settings, rate int) {
		signal := transmit(s, rate, 30, someFrames(1, 1)...)
		audio := slices.Concat(signal, channel.Silence(200/s.Baud, rate), scaled(signal, 0.001))
		seconds := 2 * float64(len(signal)) / float64(rate)
		if busy := busySeconds(s, rate, audio, modemtest.Discard); busy < 0.9*seconds {
			t.Errorf("%.3f s of carrier for %.3f s of signal", busy, seconds)
		}
	})
}

// keyedTones picks one of the tones at random, baud times a second.
func keyedTones(seconds float64, rate int, baud float64, tonesHz ...float64) []float32 {
	return channel.KeyedTones(channel.Seeded(3), seconds, rate, baud, tonesHz...)
}
