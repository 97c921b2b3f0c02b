package packet

import (
	"math"
	"slices"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/modem"
)

// everyContent is a frame of text, one with a stray byte, and one with no addresses.
func everyContent() [][]byte {
	frames := someFrames(1, 2)
	return [][]byte{frames[0][:40], append(frames[1][:40], "21\xb0C"...), []byte("\x00\x93\x01\xfeTLM\x02\x00\xc1\x00\x00\x00\x00\x00\x17")}
}

func TestStrongSignalsAreCopiedThroughEveryRig(t *testing.T) {
	for _, mode := range []modem.Mode{modem.AFSK300, modem.AFSK1200} {
		s, rate, sent := modem.Settings{Mode: mode}.WithDefaults(), 8000, everyContent()
		rig := channel.Rig{
			Rate: rate, Power: channel.TonePower,
			CentreHz: (s.MarkHz + s.SpaceHz) / 2, WidthHz: math.Abs(s.MarkHz-s.SpaceHz) + s.Baud/2,
		}
		for _, effect := range channel.Effects {
			t.Run(string(mode)+"/"+effect.Name, func(t *testing.T) {
				for _, rig.SNR = range []float64{20, channel.NoNoise} {
					audio := effect.Apply(channel.Seeded(1), apart(s, rate, 10, sent), rig)
					wantFrames(t, receive(s, rate, audio), sent, len(sent))
				}
			})
		}
	}
}

// A recording may begin with the last few flags of the lead, and stop dead.
func TestAFrameMayFillTheWholeInput(t *testing.T) {
	const leadFlags, tailBits = 16, 16
	for mode, keptFlags := range map[modem.Mode]int{modem.AFSK300: 2, modem.AFSK1200: 2, modem.G3RUH9600: 4} {
		s, rate := modem.Settings{Mode: mode}.WithDefaults(), quickRate[mode]
		samples := func(bits int) int { return int(float64(bits*rate) / s.Baud) }
		for _, frame := range everyContent() {
			audio := transmit(s, rate, leadFlags, frame)
			end := len(audio) - samples(tailBits)
			if mode == modem.G3RUH9600 {
				end += samples(pulseBits / 2)
			}
			wantFrames(t, receive(s, rate, audio[samples(8*(leadFlags-keptFlags)):end]), [][]byte{frame}, 1)
		}
	}
}

// Behind a squelch the audio stops with the transmission, and digital silence follows.
func TestAWeakFrameComesOutInTheSilenceBehindIt(t *testing.T) {
	const silenceSeconds = 0.8
	for _, mode := range allModes {
		s, rate := modem.Settings{Mode: mode}, quickRate[mode]
		receiver := must(NewReceiver(s, rate))
		for seed, frame := range someFrames(1, 6) {
			weak := channel.AddNoise(channel.Seeded(uint64(seed)), transmit(s, rate, 12, frame), rate, channel.TonePower, weakSNR[mode]+1.5)
			var heard modem.Transcript
			receiver.Receive(slices.Concat(channel.Normalize(weak, 0.7), channel.Silence(silenceSeconds, rate)), &heard)
			wantFrames(t, heard.Frames, [][]byte{frame}, 1)
		}
	}
}
