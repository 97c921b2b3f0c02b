package skim

import (
	"log/slog"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"markspace/internal/audio/iq"
	"markspace/modem"
)

func TestLinesAreWholeAndLabelledHoweverTheInputIsCut(t *testing.T) {
	for _, block := range []int{1, 333, 20_000} {
		b := newBench(t, 14_080_000)
		b.say(b.add(modem.RTTY, 2125), 0, "RY\aRY\r\r\n\r\n  SECOND \x1b[2J")
		b.say(b.add(modem.CW, 700), 0.3, "PAUSES")
		b.say(b.add(modem.PSK31, 1000), 1, "sooner\u202e\n")
		b.say(2, 10, "ENDS")
		for samples := range slices.Chunk(make([]float32, 11*testRate), block) {
			b.Receiver.Receive(samples)
		}
		b.Receiver.Flush()
		b.wantTerminal("14082.12 kHz rtty   RYRY\n14081.00 kHz psk31  sooner\n14080.70 kHz cw     PAUSES\n" +
			"14082.12 kHz rtty   SECOND <0x1b>[2J\n14080.70 kHz cw     ENDS\n")
	}
}

func TestALongLineIsBrokenAtASpaceIfItHasOne(t *testing.T) {
	b := newBench(t, 0)
	b.say(b.add(modem.PSK31, 1000), 0, strings.Repeat("nine word ", 8)+strings.Repeat("é", 70))
	b.pass(30)
	want := []string{strings.Repeat("nine word ", 7) + "nine", "word " + strings.Repeat("é", 64), strings.Repeat("é", 6)}
	if !slices.Equal(b.lines(), want) {
		t.Errorf("got %q", b.lines())
	}
}

func TestTextThatComesLateIsBrokenAtItsOwnPauses(t *testing.T) {
	b := newBench(t, 0)
	b.say(b.add(modem.CW, 700), 0, "ONE")
	b.say(1, 7, "TWO")
	b.say(1, 8, " MORE")
	for i := range b.due {
		b.due[i].at += 20 - min(b.due[i].at, 7.5)
	}
	b.pass(30)
	b.wantTerminal("   700 Hz cw     ONE\n   700 Hz cw     TWO MORE\n")
}

func TestAPickGivesThePastAndThenEachCharacter(t *testing.T) {
	b := newBench(t, 0)
	b.say(b.add(modem.RTTY, 2125), 0, "FIRST\nSECOND LINE")
	b.say(b.add(modem.CW, 700), 0, "OTHER STATION")
	b.pass(1)
	b.wantTerminal("  2125 Hz rtty   FIRST\n")
	b.pick(1)
	b.pick(1)
	b.wantTerminal("FIRST\nSECO")
	b.pass(9)
	b.wantTerminal("ND LINE")
	if _, err := b.Pick(3); err == nil || !b.View().Signals[0].Picked || len(b.lines()) != 3 {
		t.Errorf("picking what is not there gave %v, the view is %+v, and the records have %q", err, b.View(), b.lines())
	}
	b.pick(2)
	b.wantTerminal("\rOTHER STATION")
	b.pick(0)
	b.say(1, 0, "AGAIN\n")
	b.pass(1)
	b.wantTerminal("\r  2125 Hz rtty   AGAIN\n")
}

func TestAPickOutlastsAbsenceAndANewSearch(t *testing.T) {
	b := newBench(t, 0)
	b.add(modem.PSK31, 1000)
	b.pass(1)
	b.pick(1)
	table := b.signals
	b.signals = nil
	if b.pass(1); len(b.View().Signals) != 1 {
		t.Errorf("once it has gone, the view is %+v", b.View())
	}
	b.signals = table
	_ = b.Tune(modem.Settings{ToneHz: 1500}) // which keeps the search
	b.say(1, 0, "back ")
	b.pass(1)

	_ = b.Tune(modem.Settings{Mode: modem.PSK31})
	b.say(b.add(modem.PSK31, 1060), 0, "neighbour")
	b.say(b.add(modem.PSK31, 1004), 0.5, "same")
	b.pass(1)
	b.wantTerminal("back same")
	last := b.reports[len(b.reports)-1].Char
	if signals := b.View().Signals; len(signals) != 2 || !signals[1].Picked || last.Signal != 3 || math.Abs(last.Time-3.85) > 1e-6 {
		t.Errorf("the view is %+v, and the last character %+v", signals, last)
	}
}

func TestWhatIsKeptIsBounded(t *testing.T) {
	b := newBench(t, 0)
	b.say(b.add(modem.PSK31, 100), 0, strings.Repeat("é", 2*keptChars)+"!")
	b.pass(110)
	b.terminal.Reset()
	b.pick(1)
	b.wantTerminal(strings.Repeat("é", keptChars-1) + "!")
	for number := 2; number < 4*keptGone; number++ {
		b.signals[0].Number, b.signals[0].Settings.ToneHz = number, 1000
		b.pass(0.25)
	}
	if first := b.View().Signals[0]; len(b.transcripts) > keptGone+2 || first.Text != strings.Repeat("é", keptTextBytes/2-1)+"!" {
		t.Errorf("%d transcripts are kept, and the picked one is %+v", len(b.transcripts), first)
	}
}

func TestTheSilenceOfADrainTakesNoTime(t *testing.T) {
	b := newBench(t, 0)
	b.say(b.add(modem.CW, 700), 0.8, "ABX") // the last ends in the silence
	b.due[1].at, b.due[2].at = 2, 2
	b.pass(1)
	b.Drain()
	b.say(1, 0, "C")
	b.pass(1)
	var times []float64
	for _, report := range b.reports {
		if report.Char != nil {
			times = append(times, math.Round(report.Char.Time*100))
		}
	}
	if !slices.Equal(times, []float64{85, 95, 105}) || !slices.Equal(b.lines(), []string{"AB"}) {
		t.Errorf("got %q at %v", b.lines(), times)
	}
}

func TestASpotHasItsRadioFrequency(t *testing.T) {
	b := newBench(t, 7_030_000)
	b.say(b.add(modem.PSK31, 1500), 0, "CQ CQ CQ de N0CAL N0CAL N0CAL k\n")
	b.pass(10)
	at := slices.IndexFunc(b.reports, func(r Report) bool { return r.Spot != nil })
	if at < 0 || b.View().Spots != 1 {
		t.Fatalf("there are %d spots", b.View().Spots)
	}
	if spot := b.reports[at].Spot; spot.Call != "N0CAL" || spot.Hz != 7_031_500 || spot.Baud != 31.25 || !b.reports[at].OnAir {
		t.Errorf("got %+v", spot)
	}
}

func TestFromIQOnlyWhatIsInTheRigsPassbandIsAnswered(t *testing.T) {
	view := iq.View{Band: iq.Band{CenterHz: 14_050_000, Rate: 96_000}, OffsetsHz: []float64{-20_000}}
	band, _ := OfIQ(view, 0, slog.New(slog.DiscardHandler))
	rtty := func(markHz float64) Signal {
		return Signal{Settings: modem.Settings{Mode: modem.RTTY, MarkHz: markHz, SpaceHz: markHz - 170}, ToneHz: markHz, Hz: band.ZeroHz + markHz}
	}
	if s, err := band.Sending(rtty(-17_705)); err != nil || s.MarkHz != 2295 || s.SpaceHz != 2125 {
		t.Errorf("got %+v, %v", s, err)
	}
	for _, markHz := range []float64{2295, -21_000, -19_700} {
		if _, err := band.Sending(rtty(markHz)); err == nil || !strings.Contains(err.Error(), "14030.00 kHz") {
			t.Errorf("%v Hz: got %v", markHz, err)
		}
	}
}

func TestSpreadRunsEachJobOnceAndHandsOnAPanic(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	for _, count := range []int{0, 1, 3, 100} {
		runs := make([]int, count)
		if spread(count, func(index int) { runs[index]++ }); slices.ContainsFunc(runs, func(n int) bool { return n != 1 }) {
			t.Errorf("the jobs ran %v times", runs)
		}
	}
	var ran atomic.Int32
	defer func() {
		if err, _ := recover().(error); err == nil || !strings.Contains(err.Error(), "a bug") || ran.Load() != 50 {
			t.Errorf("got %v after %d jobs", err, ran.Load())
		}
	}()
	spread(50, func(index int) {
		if ran.Add(1); index == 7 {
			panic("a bug")
		}
	})
}
