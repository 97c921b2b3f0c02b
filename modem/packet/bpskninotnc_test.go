package packet

import (
	"bytes"
	"slices"
	"testing"

	"markspace/internal/dsp"
	"markspace/internal/testkit/recordings"
	"markspace/modem"
)

// slicePlainly reads BPSK at 300 Bd in the simplest way, apart from the receiver under test: each
// symbol is compared with the last. It gives the bits at each of eight phases of the clock.
func slicePlainly(audio []float32, rate int) (bits [8][]byte) {
	band := dsp.Band{CentreHz: 1500, PassHz: 150, StopHz: 300, StopDB: 40}
	baseband := dsp.NewDownconverter(band, float64(rate), rate/300/len(bits)).Convert(audio)
	for i := len(bits); i < len(baseband); i++ {
		bits[i%len(bits)] = append(bits[i%len(bits)], bitOf(real(dsp.MulConj(baseband[i], baseband[i-len(bits)]))))
	}
	return bits
}

// The recording is someone else's, and cannot be part of the project.
func TestOurBPSKIsANinoTNCsSymbolForSymbol(t *testing.T) {
	recording, rate := readRecording(t, recordings.Path(t, "bench_il2pc_bpsk300.wav"))
	s := modem.Settings{Mode: modem.BPSK300}
	theirs, heard := slicePlainly(recording, rate), receive(s, rate, recording)
	if len(heard) != 6 {
		t.Fatalf("%d frames, want 6", len(heard))
	}
	for _, frame := range heard {
		const leadBytes = 8
		// The comparison runs from the third byte of the preamble to the end of the check sequence.
		ours := slicePlainly(slices.Concat(transmit(s, rate, leadBytes, frame.Data), make([]float32, rate/10)), rate)
		length := 8 * (leadBytes - 2 + 3 + 15 + len(frame.Data) - headerBytes + 16 + 4)
		matches := 0
		for phase := range ours {
			start := bytes.IndexByte(ours[phase][16:], 1) + 16 - 8*(leadBytes-2) // the sync word begins with a 1
			if start > 0 && slices.ContainsFunc(theirs[:], func(bits []byte) bool { return bytes.Contains(bits, ours[phase][start:start+length]) }) {
				matches++
			}
		}
		if matches < len(ours)/2 { // the other phases lie between two symbols
			t.Errorf("%q: %d symbols match at %d phases of the clock, want half of them", frame.Data, length, matches)
		}
	}
}
