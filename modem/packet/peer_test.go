package packet

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"markspace/internal/testkit/peer"
	"markspace/modem"
)

// writeWAV saves audio as 16-bit mono at half of full scale.
func writeWAV(t *testing.T, audio []float32, rate int) string {
	t.Helper()
	pcm := make([]int16, len(audio))
	for i, sample := range audio {
		pcm[i] = int16(sample * math.MaxInt16 / 2)
	}
	size := uint32(2 * len(pcm))
	var file []byte
	for _, field := range []any{
		[]byte("RIFF"), size + 36, []byte("WAVEfmt "), uint32(16), uint16(1), uint16(1),
		uint32(rate), uint32(2 * rate), uint16(2), uint16(16), []byte("data"), size, pcm,
	} {
		file = must(binary.Append(file, binary.LittleEndian, field))
	}
	path := filepath.Join(t.TempDir(), "sent.wav")
	if err := os.WriteFile(path, file, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestDireWolfCopiesOurTransmitters(t *testing.T) {
	for _, mode := range allModes {
		for _, rate := range []int{44_100, 48_000} {
			t.Run(fmt.Sprint(mode, "/", rate), func(t *testing.T) {
				s := modem.Settings{Mode: mode}.WithDefaults()
				frames := someFrames(1, 3)
				path := writeWAV(t, transmit(s, rate, 12, frames...), rate)
				printed := peer.Run(t, "", "atest", "-B", fmt.Sprint(s.Baud), path)
				for _, frame := range frames {
					if text := string(frame[headerBytes:]); !strings.Contains(printed, text) {
						t.Errorf("atest did not print %q:\n%s", text, printed)
					}
				}
			})
		}
	}
}
