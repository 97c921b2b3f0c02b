package packet

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"markspace/internal/dsp"
	"markspace/internal/testkit/channel"
	"markspace/modem"
)

const hfRate = 8000

// An hfChannel carries a few frames after four seconds of nothing.
type hfChannel struct {
	modem.Settings
	centreHz, snr float64 // about 6 dB above the limit of copy
}

func eachHFChannel(t *testing.T, test func(t *testing.T, c hfChannel)) {
	t.Parallel()
	for _, c := range []hfChannel{{modem.Settings{Mode: modem.AFSK300}.WithDefaults(), 1700, 2}, {bpsk300, 1500, 0}, {bpsk1200, 1500, 6}} {
		t.Run(string(c.Mode), func(t *testing.T) { test(t, c) })
	}
}

// carry adds interference, whose level is in dB above the signal if it is a tone of full scale.
func (c hfChannel) carry(sent [][]byte, level float64, interference func(seconds float64) []float32) []float32 {
	power := channel.MeanPower(transmit(c.Settings, hfRate, 8, sent...))
	audio := slices.Concat(channel.Silence(4, hfRate), apart(c.Settings, hfRate, 8, sent))
	audio = channel.Mix(audio, interference(float64(len(audio))/hfRate), level+dsp.PowerToDB(power/channel.TonePower))
	return channel.Normalize(channel.AddNoise(channel.Seeded(1), audio, hfRate, power, c.snr), 0.7)
}

func (c hfChannel) birdies(offsetsHz ...float64) func(seconds float64) []float32 {
	return func(seconds float64) []float32 {
		audio := channel.Silence(seconds, hfRate)
		for _, offsetHz := range offsetsHz {
			audio = channel.Mix(audio, keyedTones(seconds, hfRate, 1, c.centreHz+offsetHz), 0)
		}
		return audio
	}
}

// sparks are twenty impulses a second, each a third of a bit at 300 Bd.
func sparks(seconds float64) []float32 {
	audio := channel.Normalize(channel.Noise(channel.Seeded(2), seconds, hfRate), 3)
	for between := range slices.Chunk(audio, hfRate/20) {
		clear(between[min(len(between), hfRate/900):])
	}
	return audio
}

func TestHFIsCopiedUnderSteadyCarriers(t *testing.T) {
	eachHFChannel(t, func(t *testing.T, c hfChannel) {
		sent := someFrames(1, 4)
		for _, offsetsHz := range [][]float64{{0}, {-100}, {150}, {-61, 33}} {
			t.Run(fmt.Sprint(offsetsHz), func(t *testing.T) {
				wantFrames(t, receive(c.Settings, hfRate, c.carry(sent, 20, c.birdies(offsetsHz...))), sent, len(sent))
			})
		}
	})
}

func TestHFNotchIsReadyForTheAnswerToOurOwnTransmission(t *testing.T) {
	eachHFChannel(t, func(t *testing.T, c hfChannel) {
		sent := someFrames(1, 2)
		audio := c.carry(sent, 10, c.birdies(70))
		audio = slices.Insert(audio, 4*hfRate-hfRate/10, channel.Silence(10, hfRate)...)
		wantFrames(t, receive(c.Settings, hfRate, audio), sent, len(sent))
	})
}

func TestHFCarriersThatPassForAPreambleFreeTheChannelAtLast(t *testing.T) {
	t.Parallel()
	audio := noisy(hfChannel{centreHz: 1500}.birdies(-150, 150)(90), hfRate, 20)
	changes := carrierChanges(bpsk300, hfRate, audio, &modem.Transcript{})
	if len(changes) != 2 || changes[1] < 10 {
		t.Errorf("the carrier changed at %.1f s, want it on at first and off in the end", changes)
	}
}

func TestHFIsCopiedThroughImpulses(t *testing.T) {
	eachHFChannel(t, func(t *testing.T, c hfChannel) {
		sent := someFrames(1, 4)
		wantFrames(t, receive(c.Settings, hfRate, c.carry(sent, 35, sparks)), sent, len(sent))
	})
}

func TestHFUnderInterferenceIsTheSameInAnyBlocks(t *testing.T) {
	eachHFChannel(t, func(t *testing.T, c hfChannel) {
		audio := c.carry(someFrames(1, 2), 10, func(seconds float64) []float32 { return channel.Mix(c.birdies(40)(seconds), sparks(seconds), 20) })
		receiver := must(NewReceiver(c.Settings, hfRate))
		var heard modem.Transcript
		for block := range slices.Chunk(audio, 3) {
			receiver.Receive(block, &heard)
		}
		receiver.Flush(&heard)
		if whole := receive(c.Settings, hfRate, audio); len(whole) != 2 || !reflect.DeepEqual(heard.Frames, whole) {
			t.Errorf("in small blocks %v, and in one %v", heard.Frames, whole)
		}
	})
}

// A preamble is nothing but lines, and these go on for longer than a carrier must.
func TestHFSignalsOwnLinesAreNotNotched(t *testing.T) {
	eachHFChannel(t, func(t *testing.T, c hfChannel) {
		sent := someFrames(1, 2)
		audio := noisy(apart(c.Settings, hfRate, int(5*c.Baud/8), sent), hfRate, c.snr+3)
		var heard modem.Transcript
		if share := busySeconds(c.Settings, hfRate, audio, &heard) * hfRate / float64(len(audio)); share < 0.85 {
			t.Errorf("there was a carrier for %.0f %% of the time", 100*share)
		}
		wantFrames(t, heard.Frames, sent, len(sent))
	})
}

// With tones as far apart as its rate, half of a signal's power lies in two lines.
func TestHFChannelThatIsNeverFreeIsNotNotched(t *testing.T) {
	t.Parallel()
	s, sent := modem.Settings{Mode: modem.AFSK300, MarkHz: 1500, SpaceHz: 1800}, someFrames(1, 50)
	wantFrames(t, receive(s, hfRate, noisy(transmit(s, hfRate, 8, sent...), hfRate, 2)), sent, len(sent))
}
