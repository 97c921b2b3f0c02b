package identify

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/internal/testkit/peer"
	"markspace/modem"
	"markspace/modem/rtty"
)

const call = "CQ CQ DE N0CALL N0CALL 599 PSE K"

var (
	weather = modem.Settings{Mode: modem.RTTY, MarkHz: 1500, SpaceHz: 1950, Baud: 50, StopBits: 1.5}
	balloon = modem.Settings{Mode: modem.ASCII, MarkHz: 1100, SpaceHz: 675, Baud: 100, Bits: 7, Parity: modem.EvenParity, StopBits: 1}
	morse   = modem.Settings{Mode: modem.CW, ToneHz: 1500, WPM: 30}
	psk     = modem.Settings{Mode: modem.PSK31, ToneHz: 2700}
	vhf     = modem.Settings{Mode: modem.AFSK1200}
	hf      = modem.Settings{Mode: modem.AFSK300, MarkHz: 2110}
)

func (s *session) wantFound(t *testing.T, want ...modem.Settings) {
	t.Helper()
	if !slices.EqualFunc(want, s.found, sameSignal) {
		t.Errorf("found %v\nwant  %v", s.found, want)
	}
}

func (s *session) wantText(t *testing.T, want string) {
	t.Helper()
	if squeeze := strings.NewReplacer(" ", "", "\n", ""); squeeze.Replace(s.Text()) != squeeze.Replace(want) {
		t.Errorf("copied %q, want %q", s.Text(), want)
	}
}

func TestTextIsCompleteAndTimedAsWhenTold(t *testing.T) {
	peer.SkipIfShort(t)
	for rate, sent := range map[int]modem.Settings{8000: psk, 11025: morse, 44101: weather, 48000: balloon} {
		audio := append(channel.Silence(2.3, rate), sendText(sent, rate, call, 60)...)
		audio = channel.AddNoise(channel.Seeded(1), audio, rate, channel.TonePower, 10)
		heard := hear(modem.Settings{}, rate, audio)
		heard.wantFound(t, sent)
		if heard.wantText(t, call); t.Failed() {
			return
		}
		told := hear(heard.found[0], rate, audio)
		told.wantText(t, call)
		timeOfP := func(s *session) float64 {
			return s.Chars[slices.IndexFunc(s.Chars, func(c modem.Char) bool { return c.Text == "P" })].Time
		}
		if math.Abs(timeOfP(heard)-timeOfP(told)) > 0.03 {
			t.Errorf("%s: a character at %.3f s is timed at %.3f s", sent.Mode, timeOfP(told), timeOfP(heard))
		}
	}
}

func TestFlushDecidesOnThreeSeconds(t *testing.T) {
	for _, sent := range []modem.Settings{{Mode: modem.RTTY}, balloon, morse, psk} {
		const text = "test de n0call n0call n0call k"
		heard := hear(modem.Settings{}, testRate, inNoise(10, send(sent, text)[:3*testRate-1]))
		if heard.wantFound(t, sent); !strings.HasPrefix(strings.ToLower(heard.Text()), "test") {
			t.Errorf("%s: copied %q", sent.Mode, heard.Text())
		}
	}
}

func TestSlowTypingAndSlowMorseAreFound(t *testing.T) {
	peer.SkipIfShort(t)
	for _, sent := range []modem.Settings{{Mode: modem.RTTY, NoDiddle: true}, {Mode: modem.ASCII}, {Mode: modem.ASCII, Baud: 300}} {
		transmitter, random := modemtest.Must(rtty.NewTransmitter(sent, testRate)), channel.Seeded(1)
		audio := transmitter.Begin(nil, time.Second)
		for _, char := range call {
			audio, _ = transmitter.Char(audio, char)
			audio = transmitter.Begin(audio, time.Duration(random.IntN(700))*time.Millisecond) // steady mark
		}
		heard := hear(modem.Settings{}, testRate, inNoise(10, transmitter.End(audio, 0)))
		heard.wantFound(t, sent)
		heard.wantText(t, call)
	}
	slow := modem.Settings{Mode: modem.CW, WPM: 5}
	hear(modem.Settings{}, testRate, inNoise(0, send(slow, "CQ DE N0CALL"))).wantFound(t, slow)
}

func TestGoesOnToTheNextSignal(t *testing.T) {
	peer.SkipIfShort(t)
	signals := []modem.Settings{weather, psk, morse, balloon, weather}
	for _, gap := range []float64{0.5, 5} {
		var pieces [][]float32
		for _, sent := range signals {
			pieces = append(pieces, send(sent, call), pause(gap))
		}
		heard := hear(modem.Settings{}, testRate, inNoise(10, pieces...))
		heard.wantFound(t, signals...)
		heard.wantText(t, strings.Repeat(call, len(signals)))
	}
}

func TestSignalThatReturnsIsCopiedOnceAndNamedOnce(t *testing.T) {
	peer.SkipIfShort(t)
	heard := hear(modem.Settings{}, testRate, inNoise(10, send(weather, call), pause(retireSeconds+5), send(weather, call)))
	heard.wantFound(t, weather)
	heard.wantText(t, call+call)
}

func TestStaysWithItsSignal(t *testing.T) {
	first := send(weather, call+call+call)
	other := append(pause(6), send(psk, call)...)
	heard := hear(modem.Settings{}, testRate, inNoise(10, channel.Mix(first, other, 6)))
	if !strings.HasPrefix(heard.Text(), call+call+call) {
		t.Errorf("copied %q", heard.Text())
	}
}

func TestPacketIsHeardAtAllTimesAndMakesNoText(t *testing.T) {
	peer.SkipIfShort(t)
	const rate = 48000
	sent := []modem.Settings{vhf, {Mode: modem.G3RUH9600}, hf, {Mode: modem.AFSK300}, {Mode: modem.AFSK300, MarkHz: 700}}
	audio := sendText(weather, rate, call, 60)
	for _, s := range sent {
		audio = append(audio, sendFrames(s, rate, 2)...)
	}
	heard := hear(modem.Settings{}, rate, channel.AddNoise(channel.Seeded(1), audio, rate, channel.TonePower, 30))
	heard.wantFound(t, append([]modem.Settings{weather}, sent...)...)
	heard.wantText(t, call)
	if len(heard.Frames) != 2*len(sent) {
		t.Errorf("%d frames, want %d", len(heard.Frames), 2*len(sent))
	}
}

func TestFrameBetweenTheTwoHFReceiversComesOnce(t *testing.T) {
	heard := hear(modem.Settings{}, testRate, inNoise(20, sendFrames(modem.Settings{Mode: modem.AFSK300, MarkHz: 1625}, testRate, 4)))
	if len(heard.Frames) != 4 || len(heard.found) != 1 {
		t.Errorf("%d frames, found %v", len(heard.Frames), heard.found)
	}
}

func TestGivenFieldsNarrowTheSearch(t *testing.T) {
	crowd := send(morse, call)
	for _, other := range []modem.Settings{psk, balloon, {Mode: modem.RTTY}} {
		crowd = channel.Mix(crowd, send(other, call), -3)
	}
	crowd = inNoise(15, crowd[:8*testRate])
	for given, want := range map[modem.Settings]modem.Settings{
		{ToneHz: 2700}:                    psk,
		{Design: modem.Envelope, Bits: 7}: balloon,
		{Baud: 45.45}:                     {Mode: modem.RTTY},
		{SpaceHz: 675}:                    balloon,
		{MarkHz: 2295, SpaceHz: 2125, Reverse: true, Alphabet: modem.ITA2}: {Mode: modem.RTTY},
	} {
		heard := hear(given, testRate, crowd)
		if len(heard.found) == 0 || !sameSignal(heard.found[0], want) {
			t.Errorf("given %v, found %v", given, heard.found)
		} else if got := heard.found[0]; got.Design != given.Design || got.Alphabet != given.Alphabet {
			t.Errorf("given %v, found %v, which lacks what was given", given, got)
		}
	}
}

func TestSettingsThatFitNoModeAreRefused(t *testing.T) {
	for _, given := range []modem.Settings{{WPM: 20, Bits: 7}, {Baud: 2400}, {ToneHz: 9000}, {Mode: modem.CW, Design: modem.Tanlock}} {
		if _, err := NewReceiver(given, testRate, nil); err == nil {
			t.Errorf("%v was accepted", given)
		}
	}
}

func TestNamedModeTellsOnceOfASignalElsewhere(t *testing.T) {
	peer.SkipIfShort(t)
	for _, sent := range []modem.Settings{weather, {Mode: modem.RTTY, Reverse: true}, morse, psk, hf} {
		usual := modem.Settings{Mode: sent.Mode}
		makeSignal := func(s modem.Settings) []float32 {
			if s.Mode.IsPacket() {
				return inNoise(10, sendFrames(s, testRate, 4))
			}
			return inNoise(10, send(s, call+call))
		}
		hear(usual, testRate, makeSignal(sent)).wantFound(t, sent)
		heard := hear(usual, testRate, makeSignal(usual))
		if heard.wantFound(t); len(heard.Chars)+len(heard.Frames) == 0 {
			t.Errorf("%s: nothing copied at the usual tones", sent.Mode)
		}
	}
	hear(modem.Settings{Mode: modem.RTTY, MarkHz: 2125}, testRate, send(weather, call)).wantFound(t)
}

func TestBlockSizeAndBadSamplesChangeNothing(t *testing.T) {
	bad := []float32{float32(math.NaN()), float32(math.Inf(1)), -math.MaxFloat32}
	audio := slices.Concat(bad, inNoise(15, sendFrames(hf, testRate, 1), send(balloon, call), sendFrames(vhf, testRate, 1)))
	for _, given := range []modem.Settings{{}, {Mode: modem.ASCII}} {
		whole := hear(given, testRate, audio)
		if len(whole.found) == 0 {
			t.Errorf("given %v, nothing was found", given)
		}
		for _, size := range []int{7, 4001} {
			if cut := hear(given, testRate, slices.Collect(slices.Chunk(audio, size))...); !reflect.DeepEqual(cut, whole) {
				t.Errorf("given %v, blocks of %d give another result", given, size)
			}
		}
	}
}

func TestTraceKeepsStepWithTheInput(t *testing.T) {
	audio := inNoise(20, pause(40), send(weather, call))
	receiver := modemtest.Must(NewReceiver(modem.Settings{Design: modem.Filter}, testRate, nil))
	var points, firstMark, decisions float64
	rate := receiver.(modem.Tracer).Trace(func(level float32, decided bool) {
		if points++; decided {
			decisions++
		}
		if level < 0.5 && points < 40.4*testRate { // within the lead of steady mark
			firstMark = points
		}
	})
	receiver.Receive(audio, nowhere{})
	if status := receiver.Status(); !status.Carrier || status.Baud != weather.Baud {
		t.Errorf("status %+v", status)
	}
	receiver.Flush(nowhere{})
	if seconds := float64(len(audio)) / testRate; math.Abs(points/rate-seconds) > 0.1 || firstMark/rate > 40.1 || decisions < 7*float64(len(call)) {
		t.Errorf("%.2f s of trace for %.2f s, mark from %.2f s, %g decisions", points/rate, seconds, firstMark/rate, decisions)
	}
}
