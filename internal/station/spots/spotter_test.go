package spots

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"markspace/modem"
)

// A band plays text to a Spotter.
type band struct {
	Spotter
	clock float64
	spots []Spot
}

// A sender is one signal, and how well it is copied.
type sender struct {
	modem.Char
	hz float64
}

func clean(mode modem.Mode) sender {
	return sender{modem.Char{Mode: mode, Signal: 1, Confidence: 1, SNR: 20}, 14_025_000}
}

const charSeconds = 0.2

// play has all the senders say a text at once. In it | is a pause of three
// seconds, and ^ one of a second and a half.
func (b *band) play(text string, senders ...sender) {
	for _, letter := range text {
		if pause, isPause := map[rune]float64{'|': 3, '^': 1.5}[letter]; isPause {
			if b.wait(pause); senders[0].Mode != modem.CW {
				continue
			}
			letter = ' '
		}
		b.wait(charSeconds)
		for _, s := range senders {
			s.Time, s.Text = b.clock, string(letter)
			b.spots = append(b.spots, b.Char(s.Char, s.hz, 45.45)...)
		}
	}
}

func (b *band) wait(seconds float64) {
	b.clock += seconds
	b.spots = append(b.spots, b.Advance(b.clock)...)
}

func (b *band) calls() string {
	var calls []string
	for _, spot := range append(b.spots, b.Flush()...) {
		calls = append(calls, spot.Call)
	}
	return strings.Join(calls, " ")
}

func wantSpots(t *testing.T, cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		for _, mode := range []modem.Mode{modem.CW, modem.RTTY, modem.PSK31} {
			var b band
			if b.play(text, clean(mode)); b.calls() != want {
				t.Errorf("%s, %q: spotted %q, want %q", mode, text, b.calls(), want)
			}
		}
	}
}

func TestStationsThatCallAreSpotted(t *testing.T) {
	wantSpots(t, map[string]string{
		"CQ CQ DE N0CAL N0CAL K":                           "N0CAL",
		"cq cq de n0call n0call pse k":                     "N0CALL",
		"CQ TEST N0CAL N0CAL":                              "N0CAL",
		"CQ TEST N0CAL N0CAL CQ":                           "N0CAL",
		"N0CAL N0CAL TEST":                                 "N0CAL",
		"TU N0CAL TEST|TU N0CAL TEST":                      "N0CAL",
		"TEST N0CAL N0CAL":                                 "N0CAL",
		"CQ DX CQ DX DE N0CAL N0CAL K":                     "N0CAL",
		"CQ POTA DE N0CAL/P N0CAL/P K":                     "N0CAL/P",
		"CQ DL/N0CAL DL/N0CAL K":                           "DL/N0CAL",
		"CQ CQ CQDE N0CAL N0CAL PSE K":                     "N0CAL",
		"CQCQCQ DE N0CAL N0CAL":                            "N0CAL",
		"CQ CQ CQ^DE N0CAL N0CAL K":                        "N0CAL",
		"QRZ? DE N0CAL N0CAL K":                            "N0CAL",
		"RYRYRY\r\nCQ DE N0CAL N0CAL\r\n":                  "N0CAL",
		"CQ DE N0CAL K|CQ DE N0CAL K":                      "N0CAL",
		"CQ TEST N0C*L N0CAL N0CAL":                        "N0CAL",
		"CQ CQ DE N0CAL N0CAL K|CQ CQ DE W1XYZ W1XYZ K":    "N0CAL W1XYZ",
		strings.Repeat("X CQ CQ DE N0CAL N0CAL K ", 20):    "N0CAL",
		"CQ CQ CQ FN42AB FN42AB K":                         "",
		"CQ CQ CQ N0CAL N0CAL THIS IS W1XYZ K":             "",
		"CQ CQ CQ N0CAL N0CAL FROM W1XYZ K":                "",
		"I HEARD CQ CQ DE N0CAL N0CAL BUT IT WAS A PIRATE": "",
		"CQ CQ DE N0CAL N0CAL PORTABLE":                    "N0CAL",
		"CQ CQ DE N0CAL K":                                 "",
		"N0CAL N0CAL N0CAL":                                "",
		"THIS IS A TEST DE N0CAL N0CAL":                    "",
		"TNX FER ANSWERING MY CQ N0CAL N0CAL":              "",
		"CQ CQ DE Q0CAL Q0CAL K|CQ TEST 5NN 5NN|CQ 73 73":  "",
	})
}

func TestThoseWhoAnswerAreNot(t *testing.T) {
	const cq = "CQ TEST N0CAL N0CAL "
	wantSpots(t, map[string]string{
		cq + "CQ W1XYZ W1XYZ W1XYZ 599 1 TU 599 7 TU N0CAL TEST K2DEF K2DEF " + cq: "N0CAL",
		cq + "CQ CQ W1XYZ W1XYZ W1XYZ|" + cq + "CQ CQ W1XYZ W1XYZ":                 "N0CAL",
		cq + "CQ|DE W1XYZ W1XYZ K":                                         "N0CAL",
		cq + "CQ CQ^DE W1XYZ W1XYZ K":                                      "N0CAL",
		cq + "W1XYZ W1XYZ":                                                 "N0CAL",
		cq + "|W1XYZ W1XYZ QRZ?|W1XYZ 599|TU W1XYZ TEST|":                  "N0CAL",
		cq + "K|N0CAL DE W1XYZ W1XYZ K|W1XYZ DE N0CAL GM|N0CAL DE W1XYZ K": "N0CAL",
		"CQ TEST N0CAL N0CBM N0CBM|N0CBM 599 N0CBM":                        "",
		"CQ TEST N*C?L W1XYZ W1XYZ":                                        "",
		"CQ TEST|W1XYZ W1XYZ":                                              "",
		"N*C?L CQ W1XYZ W1XYZ":                                             "",
		"QRZ? W1XYZ W1XYZ":                                                 "",
		"CQ CQ W1XYZ W1XYZ DE N0CAL N0CAL K":                               "",
		"W1XYZ DE N0CAL N0CAL K|N0CAL DE W1XYZ W1XYZ K":                    "",
	})
}

func TestBadCopiesAreNot(t *testing.T) {
	const cq = "|CQ TEST N0CAL N0CAL CQ"
	wantSpots(t, map[string]string{
		"CQ TEST N0CAR N0CAL CQ" + cq:                           "N0CAL",
		"CQ TEST N0CAR N0CAL CQ|TU N0CAL TEST|N0CAL N0CAM TEST": "N0CAL",
		"CQ TEST N0CAL N0CAR CQ|CQ TEST N0CAR N0CAL CQ":         "",
		cq + strings.Repeat("|CQ TEST N0CA N0CA CQ", 9):         "N0CAL",
		"CQ TEST N0CA|CQ TEST N0CA":                             "", // cut short
		"CQ DE N0CA L N0CA L K|CQ DE N0CA L N0CA L K":           "", // parted
		"CQ DE N0CA K N0CA K K|CQ DE N0CA K N0CA K K":           "",
		"A N0CAL A N0CAL TEST|A N0CAL A N0CAL TEST":             "",
		strings.Repeat("CQ DE N0CALK \r\n|", 5):                 "", // run together
		strings.Repeat("CQ TEST N0CALCQ TEST ", 5):              "",
		"CQ TEST NPCAL NPCAL CQ|CQ TEST N0:-) N0:-) CQ":         "", // lost shifts
		"CQ DE N0ſAL N0ſAL K|CQ DE N0\x1bAL N0\x1bAL K":         "",
		"CQ DE " + strings.Repeat("N0CAL", 1000) + " K K":       "",
	})
}

func TestDoubtfulCopyNeedsMoreCopies(t *testing.T) {
	for _, c := range []struct {
		mode            modem.Mode
		confidence, snr float64
		copies          int
	}{{modem.RTTY, 1, -5, 2}, {modem.RTTY, 0.92, 20, 3}, {modem.RTTY, 0.6, 20, 4}, {modem.CW, 1, -3, 3}, {modem.CW, 0.3, 20, 4}, {modem.PSK31, 0.6, 0, 3}} {
		var b band
		s := clean(c.mode)
		s.Confidence, s.SNR = c.confidence, c.snr
		copies := 0
		for ; len(b.spots) == 0 && copies < 10; copies++ {
			b.play("|CQ DE N0CAL K", s)
			b.wait(idleSeconds + 1)
		}
		if copies != c.copies {
			t.Errorf("%+v: spotted after %d copies", c, copies)
		}
	}
}

func TestWeakMorseIsCleanAmidGoodCopy(t *testing.T) {
	for text, want := range map[string]string{"CQ CQ DE N0CAL N0CAL K": "N0CAL", "CQ CT CQ CQ DE N0CAL N0CAL K": "", "CQ TEST N0CAL N0CAL CQ": ""} {
		var b band
		weak := clean(modem.CW)
		weak.SNR, weak.Confidence = -3, 0.8
		if b.play(text, weak); b.calls() != want {
			t.Errorf("%q: spotted %q, want %q", text, b.calls(), want)
		}
	}
}

func TestACallIsSpottedAgainOnlyAfterTenMinutes(t *testing.T) {
	var b band
	for s := clean(modem.RTTY); b.clock < 1500; s.hz, s.Signal = s.hz+1000, s.Signal+1 {
		b.play("CQ TEST N0CAL N0CAL CQ|", s)
	}
	if len(b.spots) != 3 {
		t.Fatalf("spotted %+v", b.spots)
	}
	for i, spot := range b.spots[1:] {
		if since := spot.Time - b.spots[i].Time; since < 600 || since > 610 {
			t.Errorf("spotted again after %.0f s", since)
		}
	}
}

func TestOnlyTheStrongerOfTwoAtOnceIsSpotted(t *testing.T) {
	var b band
	image, source := clean(modem.RTTY), clean(modem.RTTY)
	source.Signal, source.hz, source.SNR = 2, 14_075_000, 50
	b.play("CQ TEST N0CAL N0CAL CQ", image, source)
	want := Spot{Call: "N0CAL", Hz: 14_075_000, Mode: modem.RTTY, SNR: 50, Baud: 45.45, Time: b.clock, Signal: 2}
	if b.wait(idleSeconds + 1); len(b.spots) != 1 || b.spots[0] != want {
		t.Errorf("spotted %+v, want %+v", b.spots, want)
	}
}

func TestMorseSpeedIsMeasured(t *testing.T) {
	const dot = 1.2 / 25
	code := map[rune]string{'C': "-.-.", 'Q': "--.-", 'N': "-.", '0': "-----", 'A': ".-", 'L': ".-..", '/': "-..-.", '5': "....."}
	var b band
	char := clean(modem.CW).Char
	for _, letter := range "CQ N0CAL/5 N0CAL/5" {
		dots := 2 + 2*strings.Count(code[letter], ".") + 4*strings.Count(code[letter], "-")
		if letter == ' ' {
			dots = 4
		}
		char.Time, char.Text = char.Time+float64(dots)*dot, string(letter)
		b.Char(char, 0, 0)
	}
	if spots := b.Flush(); len(spots) != 1 || math.Abs(spots[0].WPM-25) > 0.01 {
		t.Errorf("spotted %+v", spots)
	}
}

func TestMemoryIsBounded(t *testing.T) {
	var b band
	char := clean(modem.RTTY).Char
	for n := range 2 * maxSignals {
		char.Signal, char.Text = n, "X"
		b.Char(char, 0, 0)
	}
	b.play(strings.Repeat("X ", 200)+strings.Repeat("Y", 200), clean(modem.RTTY))
	if last := b.transcriptOf(1); len(b.signals) != maxSignals || len(last.words) > maxWords || len(last.open.text) > maxWordBytes {
		t.Errorf("%d signals, one with %d words and %q", len(b.signals), len(last.words), last.open.text)
	}
	b.wait(memorySeconds)
	if b.wait(1); len(b.signals) > 0 {
		t.Errorf("%d silent signals are remembered", len(b.signals))
	}
	for n := range 2 * maxSpots {
		b.remember(Spot{Call: fmt.Sprint(n)})
	}
	if len(b.spotted) != maxSpots {
		t.Errorf("%d spots are remembered", len(b.spotted))
	}
}

func TestFormsOfCallSigns(t *testing.T) {
	for want, texts := range map[form]string{
		usualCall: "N0CAL W1XY DL0XYZ 9A0X 2E0XYZ S50X E70XY 3DA0XY N0CAL/P N0CAL/4 N0CAL/QRP F/N0CAL N0CAL/KH6 VP2E/N0CAL/P",
		rareCall:  "N0X N0CALL DL2000XYZ D4X",
		notACall:  "599 5NN TEST Q0CAL QA0CAL 0A0CAL 10CAL E90XY X1XY N0 NCAL N0CAL1 N0CAL/ /N0CAL N0CAL/Q1 N0CAL/W1XYZ N0CALK N0CAL/KH6/QRP 20M",
	} {
		for text := range strings.FieldsSeq(texts) {
			if got := formOf(text); got != want {
				t.Errorf("%s has form %d, want %d", text, got, want)
			}
		}
	}
}
