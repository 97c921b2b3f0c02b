package packet

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"markspace/internal/ax25"
	"markspace/internal/testkit/channel"
	"markspace/modem"
)

// halfBinary makes frames whose text turns to noise halfway, as when a fade costs a
// bit and the check sequence fits by luck. Each comes from another station.
func halfBinary(count int) [][]byte {
	random, frames := channel.Seeded(1), someFrames(1, count)
	for number, frame := range frames {
		copy(frame, must(ax25.ParseMonitor(fmt.Sprintf("N%dCALL-%d>APZ001:", number%10, number/10+1))))
		for i := len(frame) - 30; i < len(frame); i++ {
			frame[i] = byte(random.Uint32())
		}
	}
	return frames
}

func TestTextThatTurnsToBinaryMustBeHeardWell(t *testing.T) {
	const rate, count, limitSNR = 8000, 24, 2.3
	s, sent := modem.Settings{Mode: modem.AFSK1200}, halfBinary(count)
	audio := apart(s, rate, 12, sent)
	wantFrames(t, receive(s, rate, noisy(audio, rate, limitSNR+3)), sent, count)

	heard := receive(s, rate, noisy(audio, rate, limitSNR))
	repaired := slices.DeleteFunc(heard, func(frame modem.Frame) bool { return !frame.Repaired })
	if len(repaired) > 1 {
		t.Errorf("%d such frames of %d were delivered as repaired", len(repaired), count)
	}
}

func TestAStationThatSendsOddFramesIsCopiedAsWellAsAny(t *testing.T) {
	const rate, count = 8000, 20
	s, sent := modem.Settings{Mode: modem.AFSK1200}, halfBinary(count)
	for _, frame := range sent {
		copy(frame, sent[0][:headerBytes])
	}
	wantFrames(t, receive(s, rate, noisy(apart(s, rate, 12, sent), rate, 2.8)), sent, count*3/4)
}

func TestContentIsToldApart(t *testing.T) {
	const addresses = "N0CALL>APZ001:"
	plain := must(ax25.ParseMonitor(addresses + "plain text"))
	spoiltCall := slices.Concat([]byte{0x03}, plain[1:])
	for want, frames := range map[content][]string{
		textFrame: {
			addresses, addresses + "text with its line end<0x0d><0x0a>", addresses + "a string of C<0x00>",
			addresses + "`(_f<0x1c>n\"Oj/ a Mic-E report, 21 °C",
		},
		binaryFrame:  {addresses + "<0x00><0x93><0x01><0xfe>TLM<0x02><0x00><0xc1>"},
		foreignFrame: {"telemetry without addresses", "\x00\x93\x01\xfeTLM\x02\x00\xc1\x00\x00\x00\x00\x00\x17"},
		damagedFrame: {
			addresses + "one <0x85>rong byte", addresses + "one <0x05>rong byte", string(halfBinary(1)[0]),
			string(spoiltCall), "\x00\x93\x01\xfe\x02\x00\xc1\x00text behind lost addresses",
		},
	} {
		for _, written := range frames {
			frame := []byte(written)
			if bytes.HasPrefix(frame, []byte(addresses)) {
				frame = must(ax25.ParseMonitor(written))
			}
			if got := contentOf(frame); got != want {
				t.Errorf("%q has content %d, want %d", written, got, want)
			}
		}
	}
}
