package identify

import (
	"math"
	"slices"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/internal/testkit/peer"
	"markspace/modem"
)

// A countingReceiver counts the samples that a receiver is played.
type countingReceiver struct {
	modem.Receiver
	samples int
}

func (r *countingReceiver) Receive(samples []float32, out modem.Sink) {
	r.samples += len(samples)
	r.Receiver.Receive(samples, out)
}

func TestBusyChannelIsLeftToItsReceiver(t *testing.T) {
	const rate, frames = 24000, 10
	audio := channel.AddNoise(channel.Seeded(1), sendFrames(vhf, rate, frames), rate, channel.TonePower, 20)
	auto := modemtest.Must(NewReceiver(modem.Settings{}, rate, nil)).(*searcher)
	other := &countingReceiver{Receiver: auto.packets.usual[0].Receiver}
	auto.packets.usual[0].Receiver = other
	var heard modem.Transcript
	auto.Receive(audio, &heard)
	if len(heard.Frames) != frames {
		t.Errorf("%d frames, want %d", len(heard.Frames), frames)
	}
	// The gaps are a third of the audio, and the first burst is heard by all.
	if other.samples > len(audio)*55/100 {
		t.Errorf("the 300 Bd receiver heard %d samples of %d", other.samples, len(audio))
	}
	if candidates := auto.finder.Candidates(); len(candidates) > 0 {
		t.Errorf("the bursts were searched, and left %v", candidates)
	}
}

func TestFramesOfMixedModesKeepTheirTimes(t *testing.T) {
	peer.SkipIfShort(t)
	const rate = 24000
	modes := []modem.Settings{vhf, {Mode: modem.G3RUH9600}, {Mode: modem.AFSK300}}
	var audio []float32
	for _, s := range slices.Concat(modes, modes) {
		audio = append(audio, sendFrames(s, rate, 2)...)
	}
	audio = channel.AddNoise(channel.Seeded(1), audio, rate, channel.TonePower, 30)
	heard := hear(modem.Settings{}, rate, audio)
	for _, s := range modes {
		told := hear(s, rate, audio).Frames
		found := slices.DeleteFunc(slices.Clone(heard.Frames), func(f modem.Frame) bool { return f.Mode != s.Mode })
		if len(told) != 4 || !slices.EqualFunc(told, found, func(a, b modem.Frame) bool { return math.Abs(a.Time-b.Time) < 0.01 }) {
			t.Errorf("%s: when told\n%v\nand when not\n%v", s.Mode, told, found)
		}
	}
}

func TestTextIsFoundAmongPackets(t *testing.T) {
	peer.SkipIfShort(t)
	const sign = "DE N0CALL"
	busy := sendFrames(vhf, testRate, 4)
	for _, sent := range []modem.Settings{morse, psk} {
		heard := hear(modem.Settings{}, testRate, inNoise(20, busy, send(sent, sign), pause(0.3), busy))
		heard.wantText(t, sign)
		if len(heard.Frames) != 8 {
			t.Errorf("around %s: %d frames, want 8", sent.Mode, len(heard.Frames))
		}
	}

	// On HF, other stations share the band with a packet channel that never rests.
	busy = sendFrames(modem.Settings{Mode: modem.AFSK300}, testRate, 8)
	heard := hear(modem.Settings{}, testRate, inNoise(20, channel.Mix(busy, append(pause(6), send(psk, call)...), -10)))
	if heard.wantText(t, call); len(heard.Frames) != 8 {
		t.Errorf("beside PSK31: %d frames, want 8", len(heard.Frames))
	}
}
