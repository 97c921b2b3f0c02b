package rtty

import (
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/dsp/window"

	"markspace/internal/dsp"
	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/internal/testkit/peer"
	"markspace/modem"
	"markspace/modem/baudot"
	"markspace/uart8250"
)

// splatterDB is how far the strongest 8 Hz slice of a whole transmission that
// lies 500 Hz or more outside the tones is below the strongest of all.
func splatterDB(audio []float32, s modem.Settings) float64 {
	const size = 1024
	audio = slices.Concat(make([]float32, size), audio, make([]float32, size))
	power := dsp.NewSpectrum(window.NewValues(window.BlackmanHarris, size)).Welch(audio, size/4)
	below := int((min(s.MarkHz, s.SpaceHz)-500)*size/testRate) + 1
	above := int((max(s.MarkHz, s.SpaceHz) + 500) * size / testRate)
	return dsp.PowerToDB(slices.Max(power) / max(slices.Max(power[:below]), slices.Max(power[above:])))
}

func TestSpectrumIs50DBDown500HzBeyondTheTones(t *testing.T) {
	for _, s := range []modem.Settings{
		{Mode: modem.RTTY},
		{Mode: modem.RTTY, MarkHz: 1275, SpaceHz: 2125, Baud: 75},
		{Mode: modem.ASCII},
		{Mode: modem.ASCII, Baud: 300},
	} {
		for _, text := range []string{"K", channel.Groups(channel.Seeded(1), 100)} {
			down := splatterDB(send(s, testRate, text), s.WithDefaults())
			t.Logf("%g Bd, %d characters: %.1f dB down", s.WithDefaults().Baud, len(text), down)
			if down < 50 {
				t.Fail()
			}
		}
	}
}

// keyed returns the codes on a keyer's line.
func keyed(s modem.Settings, levels []float32) (codes []byte) {
	uart := modemtest.Must(uart8250.NewReceiver(uart8250.FormatOf(s), testRate))
	for _, level := range levels {
		if char, done := uart.Sample(level); done {
			codes = append(codes, char.Code)
		}
	}
	return codes
}

func TestKeyerShiftsAndEndsLines(t *testing.T) {
	const e, cr, lf = 1, baudot.CarriageReturn, baudot.LineFeed // E is also 3
	s := modem.Settings{Mode: modem.RTTY}
	keyer := modemtest.Must(NewKeyer(s, testRate))
	levels := keyer.Idle(typeOut(keyer, "E\nE\r\n3"))
	levels, _ = keyer.Char(levels, '3')
	levels = keyer.End(keyer.Code(levels, lf), 0)
	levels = append(levels, typeOut(keyer, "3")...)
	want := []byte{baudot.Letters, e, cr, lf, e, cr, lf, baudot.Figures, e, baudot.Letters, baudot.Figures, e, lf, baudot.Figures, e}
	if got := keyed(s, levels); !slices.Equal(got, want) {
		t.Errorf("keyed %v, want %v", got, want)
	}
}

func TestASCIIIdlesOnMarkAndReplacesWhatItLacks(t *testing.T) {
	s := modem.Settings{Mode: modem.ASCII, Bits: 7}
	keyer := modemtest.Must(NewKeyer(s, testRate))
	levels := keyer.Idle(keyer.Begin(nil, 0))
	for _, char := range "a\né€" {
		var exact bool
		if levels, exact = keyer.Char(levels, char); exact != (char < 128) {
			t.Errorf("%q: exact is %t", char, exact)
		}
	}
	if got := string(keyed(s, levels)); got != "a\ne?" {
		t.Errorf("keyed %q", got)
	}
}

func TestNoDiddleIdlesOnMark(t *testing.T) {
	levels := modemtest.Must(NewKeyer(modem.Settings{NoDiddle: true}, testRate)).Idle(nil)
	if len(levels) == 0 || slices.Contains(levels, uart8250.Space) {
		t.Error("idle is not steady mark")
	}
}

func TestBitTimingDoesNotDrift(t *testing.T) {
	const chars = 500
	transmitter := modemtest.Must(NewTransmitter(modem.Settings{Mode: modem.RTTY}, testRate))
	var audio []float32
	for range chars {
		audio = transmitter.Idle(audio)
	}
	if want := chars * 7.5 / 45.45 * testRate; math.Abs(float64(len(audio))-want) > 1 {
		t.Errorf("%d samples, want %.1f", len(audio), want)
	}
}

func TestWrongSettingsAreRefused(t *testing.T) {
	for _, s := range []modem.Settings{{Mode: modem.Auto}, {Mode: modem.CW}, {Baud: 1}, {Bits: 9}, {MarkHz: 5000}} {
		_, sendErr := NewTransmitter(s, testRate)
		if _, hearErr := NewReceiver(s, testRate); sendErr == nil || hearErr == nil {
			t.Errorf("%+v: errors are %v and %v", s, sendErr, hearErr)
		}
	}
}

// minimodemRate is its own. It rounds a bit to whole samples, so fast keying needs many.
const minimodemRate = 48000

// auHeaderWords start a Sun audio file of 32-bit floats, mono, of unknown length.
var auHeaderWords = []uint32{0x2e736e64, 24, math.MaxUint32, 6, minimodemRate, 1}

func TestMinimodemBothWays(t *testing.T) {
	const text = "CQ CQ DE N0CALL 599 TNX 73"
	for name, s := range map[string]modem.Settings{
		"rtty":                 {Mode: modem.RTTY, MarkHz: 1585, SpaceHz: 1415},
		"300":                  {Mode: modem.ASCII, MarkHz: 1270, SpaceHz: 1070, Baud: 300, StopBits: 1},
		"1200":                 {Mode: modem.ASCII, MarkHz: 1200, SpaceHz: 2200, Baud: 1200, StopBits: 1},
		"-M 1300 -S 2100 1200": {Mode: modem.ASCII, MarkHz: 1300, SpaceHz: 2100, Baud: 1200, StopBits: 1},
		"-M 1300 -S 1700 600":  {Mode: modem.ASCII, MarkHz: 1300, SpaceHz: 1700, Baud: 600, StopBits: 1},
		"-M 2400 -S 1200 1200": {Mode: modem.ASCII, MarkHz: 2400, SpaceHz: 1200, Baud: 1200, StopBits: 1},
	} {
		path := filepath.Join(t.TempDir(), "signal.au")
		file := modemtest.Must(binary.Append(modemtest.Must(binary.Append(nil, binary.BigEndian, auHeaderWords)), binary.BigEndian, send(s, minimodemRate, text)))
		if err := os.WriteFile(path, file, 0o600); err != nil {
			t.Fatal(err)
		}
		if got := peer.Run(t, "", "minimodem", append([]string{"--rx", "-q", "-f", path}, strings.Fields(name)...)...); got != text {
			t.Errorf("minimodem %s copied %q", name, got)
		}

		// Its lead of two bits is too short for a plain UART, hence the RYs.
		peer.Run(t, "RYRY "+text, "minimodem", append([]string{"--tx", "-f", path}, strings.Fields(name)...)...)
		raw := peer.Run(t, "", "sox", path, "-B", "-t", "f32", "-", "pad", "0.1")
		audio := make([]float32, len(raw)/4)
		modemtest.Must(binary.Decode([]byte(raw), binary.BigEndian, audio))
		forEachDesign(t, func(t *testing.T, base modem.Settings) {
			s.Design = base.Design
			if got := hear(s, minimodemRate, audio).Text(); !strings.HasSuffix(got, text) {
				t.Errorf("copied %q from minimodem %s", got, name)
			}
		})
	}
}
