package modes

import (
	"strings"
	"testing"

	"markspace/internal/dsp"
	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/modem"
)

// onAir is the I/Q of a transmission, as the mode is sent.
func onAir(row Row, audio []float32, rate int) (samples []float32) {
	var baseband []complex64
	if row.receiveFM != nil {
		baseband = channel.FMSender{}.Modulate(audio, rate)
	} else {
		baseband = channel.Analytic(audio, rate)
	}
	for _, sample := range channel.AddIQNoise(channel.Seeded(1), baseband, rate, 20) {
		sample = dsp.Scale(sample, 1e-5) // as weak as a narrow channel of a 16-bit radio
		samples = append(samples, real(sample), imag(sample))
	}
	return samples
}

func TestEveryRowIsReceivedFromIQByNameAndByAuto(t *testing.T) {
	const rate, text = 24000, "CQ CQ THE QUICK BROWN FOX JUMPS OVER"
	for _, row := range Table[1:] {
		samples := onAir(row, transmission(t, row, rate, text), rate)
		for _, mode := range []modem.Mode{row.Mode, modem.Auto} {
			var found modem.Mode
			receiver := modemtest.Must(NewIQReceiver(modem.Settings{Mode: mode}, rate, func(signal modem.Settings) { found = signal.Mode }))
			audio := 0
			audioRate := receiver.(Demodulator).Listen(func(block []float32) { audio += len(block) })
			heard := modemtest.Hear(receiver, samples)
			if !strings.Contains(heard.Text(), text) && (len(heard.Frames) != 1 || string(heard.Frames[0].Data) != frameOf(text)) {
				t.Errorf("%s as %s: got %q and %v", row.Mode, mode, heard.Text(), heard.Frames)
			}
			if mode == modem.Auto && found != row.Mode {
				t.Errorf("%s was found as %q", row.Mode, found)
			}
			if want := len(samples) / 2 * (audioRate / 1000) / (rate / 1000); audio < want || audio > want+1 {
				t.Errorf("%s as %s: %d samples of audio at %d Hz, want %d", row.Mode, mode, audio, audioRate, want)
			}
		}
	}
}

func TestIQTooNarrowForFMIsRefusedByNameAndSearchedByAuto(t *testing.T) {
	if _, err := NewIQReceiver(modem.Settings{Mode: modem.AFSK1200}, 12_000, nil); err == nil || !strings.Contains(err.Error(), "needs I/Q at") {
		t.Errorf("afsk1200: %v", err)
	}
	if _, err := NewIQReceiver(modem.Settings{}, 12_000, func(modem.Settings) {}); err != nil {
		t.Errorf("auto: %v", err)
	}
}
