package packet

import (
	"path/filepath"
	"slices"
	"testing"

	"markspace/internal/dsp"
	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/peer"
	"markspace/internal/testkit/recordings"
	"markspace/modem"
)

// Each case is 1 to 2 dB above the level at which half of the frames are lost.
// The discriminator copies none of them.
func TestAnySenderIsCopiedBelowTheFMThreshold(t *testing.T) {
	fast := modem.Settings{Mode: modem.AFSK1200, Baud: 1236, MarkHz: 1170, SpaceHz: 2250}
	for _, c := range []struct {
		name   string
		tnc    modem.Settings
		flags  int
		sender channel.FMSender
		cnr    float64
	}{
		{"3 kHz", bell202, 24, channel.FMSender{}, -2},
		{"1.5 kHz", bell202, 24, channel.FMSender{DeviationHz: 1500}, 1},
		{"5 kHz", bell202, 24, channel.FMSender{DeviationHz: 5000}, -1.5},
		{"pre-emphasis", bell202, 24, channel.FMSender{PreEmphasis: true}, -0.5},
		{"pre-emphasis at 1.5 kHz", bell202, 24, channel.FMSender{PreEmphasis: true, DeviationHz: 1500}, 4},
		{"pre-emphasis and clipping", bell202, 24, channel.FMSender{PreEmphasis: true, Overdrive: 8}, -1.5},
		{"square waves", bell202, 24, channel.FMSender{Overdrive: 30}, -1},
		{"wide square waves, off frequency", bell202, 24, channel.FMSender{DeviationHz: 5000, Overdrive: 10, OffsetHz: 2000}, 1},
		{"satellite", bell202, 24, channel.FMSender{OffsetHz: 3000, DriftHz: -150}, -1.5},
		{"wrong rate and tones", fast, 24, channel.FMSender{OffsetHz: -3000}, -1},
		{"CTCSS", bell202, 24, channel.FMSender{CTCSSHz: 500}, 0.5},
		{"loud CTCSS and pre-emphasis", bell202, 24, channel.FMSender{PreEmphasis: true, CTCSSHz: 750, OffsetHz: 1000}, 0.5},
		{"hum", bell202, 24, channel.FMSender{CTCSSHz: 130}, -1},
		{"two flags", bell202, 2, channel.FMSender{}, -1},
	} {
		t.Run(c.name, func(t *testing.T) {
			frames := someFrames(3, 16)
			iq := weakened(keyed(c.tnc, c.sender, iqRate, c.flags, frames), iqRate, c.cnr)
			wantFrames(t, receiveIQ(bell202, iqRate, iq), frames, len(frames)-2)
		})
	}
}

func TestWeakFramesOfAnyLengthBackToBack(t *testing.T) {
	frames := someFrames(4, 6)
	frames[1] = frames[1][:headerBytes+1]
	frames[3] = append(frames[3], channel.Groups(channel.Seeded(1), 2100)...)[:2048]
	for _, sender := range []channel.FMSender{{DriftHz: 100}, {DriftHz: -50, CTCSSHz: 500}} {
		iq := sender.Modulate(transmit(bell202, iqRate, 8, frames...), iqRate)
		wantFrames(t, receiveIQ(bell202, iqRate, weakened(iq, iqRate, sender.CTCSSHz/250)), frames, len(frames))
	}
}

func TestAMobileIsCopiedThroughFlutter(t *testing.T) {
	const spreadHz, cnr = 20, 12
	frames := someFrames(5, 20)
	iq := weakened(channel.FadeIQ(channel.Seeded(1), keyed(bell202, channel.FMSender{}, iqRate, 24, frames), iqRate, spreadHz), iqRate, cnr)
	wantFrames(t, receiveIQ(bell202, iqRate, iq), frames, len(discriminated(iqRate, iq))+5)
}

// The code of a digital squelch (DCS) is too much for the model of the waveform.
func TestTheWaveformPathTakesNothingFromTheDiscriminator(t *testing.T) {
	const code, codeBits, codeBaud, codeShare = 0o37307023, 23, 134.4, 0.2
	frames := someFrames(7, 6)
	audio := channel.Normalize(transmit(bell202, iqRate, 24, frames...), 1)
	for i := range audio {
		bit := int(code) >> (int(float64(i)*codeBaud/iqRate) % codeBits) & 1
		audio[i] += codeShare * float32(2*bit-1)
	}
	iq := weakened(channel.FMSender{}.Modulate(audio, iqRate), iqRate, 6)
	wantFrames(t, receiveIQ(bell202, iqRate, iq), frames, max(len(frames)-1, len(discriminated(iqRate, iq))))
}

// The waveform waits for the discriminator while a signal is strong, but not for ever.
func TestAStrongSignalThatTheDiscriminatorMissesIsCopied(t *testing.T) {
	frames := someFrames(8, 8)
	iq := channel.FMSender{}.Modulate(transmit(bell202, iqRate, 24, frames...), iqRate)
	receiver := must(NewFMReceiver(bell202, iqRate))
	receiver.(*fmReceiver).audio.demodulate = func([]float32) []float32 { return nil }
	var heard modem.Transcript
	receiver.ReceiveIQ(weakened(iq, iqRate, 20), &heard)
	wantFrames(t, heard.Frames, frames, len(frames)/2)
	receiver.Flush(&heard)
	wantFrames(t, heard.Frames, frames, len(frames))
}

// At these levels the discriminator's audio gives less than half of the frames.
func TestG3RUHIsCopiedFromItsWaveform(t *testing.T) {
	const rate = 48_000
	s, frames := modem.Settings{Mode: modem.G3RUH9600}, someFrames(6, 20)
	for _, c := range []struct{ deviationHz, offsetHz, cnr float64 }{{3000, 0, 5.5}, {3000, -3000, 6}, {2400, 500, 6.5}, {3600, 0, 6.5}} {
		sender := channel.FMSender{DeviationHz: c.deviationHz * pulsePeak, OffsetHz: c.offsetHz}
		wantFrames(t, receiveIQ(s, rate, weakened(keyed(s, sender, rate, 40, frames), rate, c.cnr)), frames, 18)
	}
}

func TestDireWolfsG3RUHGainsOverTheDiscriminator(t *testing.T) {
	const cnr, gain = 7, 1.5
	s, path := modem.Settings{Mode: modem.G3RUH9600}, filepath.Join(t.TempDir(), "sent.wav")
	peer.Run(t, "", "gen_packets", "-B", "9600", "-r", "48000", "-o", path)
	samples, rate := readRecording(t, path)
	iq := slices.Repeat(channel.FMSender{}.Modulate(samples, rate), 8)
	var sent [][]byte
	for _, frame := range receive(s, rate, slices.Repeat(samples, 8)) {
		sent = append(sent, frame.Data)
	}
	copied := len(receive(s, rate, channel.Discriminate(weakened(iq, rate, cnr), rate)))
	if 2*copied < len(sent) || copied == 0 {
		t.Fatalf("the discriminator copies only %d frames of %d, which is too easy to match", copied, len(sent))
	}
	wantFrames(t, receiveIQ(s, rate, weakened(iq, rate, cnr-gain)), sent, copied)
}

// wantGain puts a recording on a carrier. At 4 dB under the level where the
// discriminator has lost a good share of its frames, as many must still be copied.
func wantGain(t *testing.T, path string, cnr float64) {
	const gain = 4
	samples, rate := readRecording(t, path)
	iq := channel.FMSender{}.Modulate(samples, rate)
	iq = slices.Repeat(iq, 1+15*rate/len(iq))
	var sent [][]byte
	for _, frame := range discriminated(rate, weakened(iq, rate, 20)) {
		sent = append(sent, frame.Data)
	}
	copied := len(discriminated(rate, weakened(iq, rate, cnr)))
	if 2*copied < len(sent) || copied == 0 {
		t.Fatalf("at %g dB the discriminator copies only %d frames of %d, which is too easy to match", cnr, copied, len(sent))
	}
	wantFrames(t, receiveIQ(bell202, rate, weakened(iq, rate, cnr-gain)), sent, copied)
}

// readRecording raises the rate of a recording to one that holds an FM channel.
func readRecording(t *testing.T, path string) (samples []float32, rate int) {
	recorded, lowRate, err := recordings.Read(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	factor := (leastIQRate-1)/lowRate + 1
	stuffed := make([]float32, factor*len(recorded))
	for i, sample := range recorded {
		stuffed[factor*i] = sample
	}
	rate = factor * lowRate
	lowPass := dsp.NewDownconverter(dsp.Band{PassHz: 0.4 * float64(lowRate), StopHz: 0.5 * float64(lowRate), StopDB: 50}, float64(rate), 1)
	for _, sample := range lowPass.Convert(stuffed) {
		samples = append(samples, real(sample))
	}
	return samples, rate
}

func TestRealTNCsGainOverTheDiscriminator(t *testing.T) {
	for _, file := range []string{"bench_1200_ninotnc.wav", "1200_bertos_aprs.au"} {
		t.Run(file, func(t *testing.T) { wantGain(t, recordings.Path(t, file), 3.5) })
	}
}

func TestDireWolfsSignalGainsOverTheDiscriminator(t *testing.T) {
	path := filepath.Join(t.TempDir(), "sent.wav")
	peer.Run(t, "", "gen_packets", "-r", "24000", "-o", path)
	wantGain(t, path, 3.5)
}
