package levels

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"markspace/internal/testkit/channel"
	"markspace/modem"
	"markspace/modem/baudot"
	"markspace/uart8250"
)

const call = "CQ DE N0CALL 599 K"

func TestFindsEachFormatWithoutLosingTheFirstCharacter(t *testing.T) {
	for _, format := range []uart8250.Format{
		teleprinter(45.45), teleprinter(50), teleprinter(56.88), teleprinter(75), teleprinter(100),
		teleprinter(45.45 * 0.96), teleprinter(45.45 * 1.04), teleprinter(50 * 0.96), teleprinter(100 * 1.04),
		{Baud: 50, Bits: 5, StopBits: 1}, {Baud: 45.45, Bits: 5, StopBits: 2},
		{Baud: 110, Bits: 8, StopBits: 2}, {Baud: 110, Bits: 7, Parity: modem.EvenParity, StopBits: 1},
		{Baud: 150, Bits: 7, StopBits: 1}, {Baud: 300, Bits: 8, StopBits: 1},
	} {
		for _, text := range []string{"DE", "RYRYRYRYRYRY", call} {
			for _, reversed := range []bool{false, true} {
				line, decoder := newLine(1), newDecoder(t, modem.Settings{})
				line.reversed = reversed
				got := line.hold(true, 0.2).send(format, text).poll(0, decoder).Text()
				status := decoder.Status()
				if got != text || status.Found.Reverse != reversed || text == call && math.Abs(status.Baud/format.Baud-1) > 0.01 {
					t.Errorf("%v, reversed %t: sent %q, got %q with %+v", format, reversed, text, got, status)
				}
			}
		}
	}
}

func TestTheRateTellsAnAmateurFromAWeatherStation(t *testing.T) {
	// FIGS 5 9 9, a space, and the keys T and U without a shift.
	codes := []byte{baudot.Figures, 16, 24, 24, baudot.Space, 16, 7}
	for baud, want := range map[float64]string{45.45: "RYRY 599 TU", 50: "RYRY 599 57"} {
		line := newLine(1).hold(true, 0.2).send(teleprinter(baud), "RYRY ").sendCodes(teleprinter(baud), codes)
		if got := line.poll(0, newDecoder(t, modem.Settings{Mode: modem.RTTY})).Text(); got != want {
			t.Errorf("at %g Bd: got %q, want %q", baud, got, want)
		}
	}
}

func TestCopiesThroughEveryFaultAtOnce(t *testing.T) {
	if testing.Short() {
		t.Skip("simulates many minutes")
	}
	const pollGap = 0.010
	var seed uint64
	for _, baud := range []float64{45.45, 50, 75} {
		for _, rateError := range []float64{0.97, 1.03} {
			for _, bias := range []float64{-0.2, 0.2} {
				for _, settings := range []modem.Settings{{}, {Mode: modem.RTTY, Baud: baud}} {
					seed++
					line := newLine(seed)
					line.bias, line.glitches, line.reversed = bias, 0.05, seed%3 == 0
					text := channel.Groups(line.random, 300)
					line.hold(true, 0.3).send(teleprinter(baud*rateError), text)
					got := line.poll(pollGap, newDecoder(t, settings)).Text()
					if percent := channel.ErrorPercent(text, got); percent >= 1 {
						t.Errorf("%g Bd × %g, bias %g, given %g Bd: %.1f %% errors", baud, rateError, bias, settings.Baud, percent)
					}
				}
			}
		}
	}
}

func TestSlowPollsCopySlowTextAndFindFaster(t *testing.T) {
	for i, format := range []uart8250.Format{
		teleprinter(45.45 * 1.03), teleprinter(50 * 0.97), teleprinter(56.88), teleprinter(75), teleprinter(100),
		{Baud: 110, Bits: 8, StopBits: 2}, {Baud: 150, Bits: 8, StopBits: 1},
	} {
		line, gap := newLine(uint64(i)), 0.0
		line.pollEvery = 0.002
		if format.Baud < 60 {
			line.bias, line.glitches, gap = 0.2, 0.05, 0.010
		}
		text := channel.Groups(line.random, 200)
		got := line.hold(true, 0.3).send(format, text).poll(gap, newDecoder(t, modem.Settings{})).Text()
		if percent := channel.ErrorPercent(text, got); percent >= 1 {
			t.Errorf("%v: %.1f %% errors", format, percent)
		}
	}
}

func TestCopiesABadlyTunedBox(t *testing.T) {
	for _, fault := range []struct{ bias, glitches float64 }{{0.33, 0.05}, {-0.33, 0.05}, {0.2, 1}} {
		line := newLine(2)
		line.bias, line.glitches = fault.bias, fault.glitches
		text := channel.Groups(line.random, 200)
		got := line.hold(true, 0.3).send(teleprinter(50), text).poll(0, newDecoder(t, modem.Settings{})).Text()
		if percent := channel.ErrorPercent(text, got); percent > 2 {
			t.Errorf("%+v: %.1f %% errors", fault, percent)
		}
	}
}

func TestFollowsOneSenderAfterAnother(t *testing.T) {
	line := newLine(3).send(teleprinter(45.45), call).hold(true, 1).send(teleprinter(50), call).hold(true, 1)
	for _, key := range "KEYED TO" {
		line.send(teleprinter(75), string(key)).hold(true, 1.5)
	}
	if got, want := line.poll(0, newDecoder(t, modem.Settings{})).Text(), call+call+"KEYED TO"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestJoinsATransmissionInTheMiddle(t *testing.T) {
	for skipped := 1; skipped < 12; skipped++ {
		line := newLine(4).send(teleprinter(50), "RYRYRYRYRYRYRY "+call)
		for i := range skipped {
			line.flips[i] = 0
		}
		if got := line.poll(0, newDecoder(t, modem.Settings{})).Text(); !strings.HasSuffix(got, "RYRYRYRY "+call) {
			t.Errorf("without the first %d edges: %q", skipped, got)
		}
	}
}

func TestShortTextSurvivesAnAbruptEnd(t *testing.T) {
	for _, text := range []string{"CQ RY", "599 TU", "TEST K"} {
		for cut := 0.01; cut < 0.15; cut += 0.01 {
			line := newLine(4).hold(true, 0.1).send(teleprinter(50), text)
			line.end -= cut
			if got := line.poll(0, newDecoder(t, modem.Settings{})).Text(); !strings.HasPrefix(got, text[:len(text)-1]) {
				t.Errorf("%q without its last %.2f s: %q", text, cut, got)
			}
		}
		line := newLine(4).hold(true, 0.1).send(teleprinter(50), text).hold(true, 0.1).hold(false, 2)
		if got := line.poll(0, newDecoder(t, modem.Settings{})).Text(); got != text {
			t.Errorf("%q and then space: %q", text, got)
		}
	}
}

func TestNoiseIsSquelchedAndTextWithinItIsNot(t *testing.T) {
	if testing.Short() {
		t.Skip("simulates many minutes")
	}
	for _, meanRun := range []float64{0.002, 0.008, 0.03} {
		noisy := func() *line {
			return newLine(5).noise(20, meanRun).hold(true, 0.3).send(teleprinter(45.45), call).noise(20, meanRun)
		}
		if got := noisy().poll(0, newDecoder(t, modem.Settings{})).Text(); !strings.Contains(got, call) || len(got) > len(call)+6 {
			t.Errorf("runs of %g s: %q", meanRun, got)
		}
		open := newDecoder(t, modem.Settings{Mode: modem.RTTY, NoSquelch: true})
		if got := noisy().poll(0, open); meanRun > 0.005 && (len(got.Chars) < 100 || open.Status().ErrorShare < 0.2) {
			t.Errorf("runs of %g s without squelch: %d characters, %+v", meanRun, len(got.Chars), open.Status())
		}
	}
}

func TestStuckLineGivesNothingAndCostsNoTime(t *testing.T) {
	const year = 365 * 24 * time.Hour
	for _, high := range []bool{false, true} {
		var out modem.Transcript
		decoder := newDecoder(t, modem.Settings{NoSquelch: true})
		decoder.Hold(high, year, &out)
		if decoder.Flush(&out); len(out.Chars) > 0 {
			t.Errorf("high %t gave %+v", high, out.Chars)
		}
	}
}

func TestTextAfterALongSpaceHasItsTrueTime(t *testing.T) {
	line := newLine(6).hold(false, 30).hold(true, 0.2).send(teleprinter(50), call)
	got := line.poll(0, newDecoder(t, modem.Settings{}))
	const halfStopBit = 0.010 // only the first bit of the stop is awaited
	if got.Text() != call || math.Abs(got.Chars[len(got.Chars)-1].Time-(line.end-halfStopBit)) > 0.005 {
		t.Errorf("the line ended at %.3f s with %+v", line.end, got.Chars)
	}
}

func TestWhatIsGivenIsNotSearchedFor(t *testing.T) {
	normalOnly, _ := NewDecoder(modem.Settings{}, true)
	for name, decoder := range map[string]*Decoder{
		"normal": normalOnly, "rate": newDecoder(t, modem.Settings{Baud: 75}), "mode": newDecoder(t, modem.Settings{Mode: modem.ASCII, Baud: 110}),
	} {
		line := newLine(7).hold(true, 0.2).send(teleprinter(50), call)
		line.reversed = true
		if got := line.poll(0, decoder).Text(); strings.Contains(got, "N0CALL") {
			t.Errorf("%s was ignored", name)
		}
	}
	if got := newLine(7).send(teleprinter(50), call).poll(0, newDecoder(t, modem.Settings{Reverse: true})).Text(); got == call {
		t.Error("reverse was ignored")
	}
}

func TestParityErrorsAreMarked(t *testing.T) {
	even := uart8250.Format{Baud: 110, Bits: 7, Parity: modem.EvenParity, StopBits: 1}
	odd := even
	odd.Parity = modem.OddParity
	decoder := newDecoder(t, modem.Settings{Mode: modem.ASCII, Bits: 7, Parity: modem.EvenParity})
	var got string
	for _, char := range newLine(8).hold(true, 0.2).send(even, "ab").send(odd, "c").poll(0, decoder).Chars {
		got += fmt.Sprint(char.Text, " ", char.ParityError, " ")
	}
	if want := "a false b false c true "; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestOtherModesAreRefused(t *testing.T) {
	for _, settings := range []modem.Settings{{Mode: modem.CW}, {Baud: 1200}, {Baud: math.NaN()}, {Bits: 9}} {
		if _, err := NewDecoder(settings, false); err == nil {
			t.Errorf("%+v was accepted", settings)
		}
	}
}

type discard struct{}

func (discard) Char(modem.Char)   {}
func (discard) Frame(modem.Frame) {}

// BenchmarkSecond searches every format through one second of text.
func BenchmarkSecond(b *testing.B) {
	line, decoder := newLine(9).send(teleprinter(45), "RYRYR"), newDecoder(b, modem.Settings{})
	var start time.Duration
	b.ReportAllocs()
	for b.Loop() {
		for i, flip := range line.flips {
			decoder.Hold(i%2 == 0, start+time.Duration(flip*float64(time.Second)), discard{})
		}
		start += time.Second
	}
}
