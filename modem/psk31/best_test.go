package psk31

import (
	"math"
	"slices"
	"strings"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/internal/testkit/peer"
	"markspace/modem"
)

func TestWeakAndAwkwardSignals(t *testing.T) {
	peer.SkipIfShort(t)
	const rate = 4100
	for _, c := range []struct {
		name              string
		offsetHz, driftHz float64
		clockError        float64
		path              *channel.SkyPath
		neighbourHz       float64
		snr               float64
		mostErrors        float64 // per cent
	}{
		{name: "weak", snr: -13, mostErrors: 3.5},
		{name: "off tune", offsetHz: -20, snr: -11, mostErrors: 1},
		{name: "drift", offsetHz: -15, driftHz: 0.5, snr: -10, mostErrors: 1},
		{name: "fast clock", clockError: -0.005, snr: -10, mostErrors: 1},
		{name: "slow clock", clockError: 0.005, snr: -10, mostErrors: 1},
		{name: "fading", path: &channel.Moderate, snr: 0, mostErrors: 5},
		{name: "fast fading", path: &channel.Poor, snr: 5, mostErrors: 5},
		{name: "neighbour", neighbourHz: 1070, snr: -8, mostErrors: 1},
	} {
		t.Run(c.name, func(t *testing.T) {
			random := channel.Seeded(1)
			text := strings.ToLower(channel.Groups(random, 400))
			audio := send(modem.Settings{}, rate+int(math.Round(c.clockError*rate)), text)
			audio = channel.Mistune(audio, rate, c.offsetHz, c.driftHz)
			if c.path != nil {
				audio = c.path.Fade(random, audio, rate)
			}
			if c.neighbourHz != 0 {
				audio = channel.Mix(audio, send(modem.Settings{ToneHz: c.neighbourHz}, rate, channel.Groups(random, 400)), 20)
			}
			copied := receive(modem.Settings{}, rate, channel.AddNoise(random, audio, rate, signalPower, c.snr)).Text()
			if errors := channel.ErrorPercent(text, copied); errors > c.mostErrors {
				t.Errorf("%.1f %% errors, want at most %g:\n%s\n%s", errors, c.mostErrors, text, copied)
			}
		})
	}
}

func TestWeakStationAnswersAStrongOne(t *testing.T) {
	pause := channel.Silence(2, testRate)
	strong := channel.Normalize(send(modem.Settings{ToneHz: 1012}, testRate, call), 30)
	audio := slices.Concat(pause, strong, pause, send(modem.Settings{ToneHz: 985}, testRate, " de N0CALL/p"), pause)
	audio = channel.AddNoise(channel.Seeded(1), audio, testRate, signalPower, -8)
	modemtest.ExpectText(t, receive(modem.Settings{}, testRate, audio), call+" de N0CALL/p")
}

func TestNoAFCStaysOnTheTone(t *testing.T) {
	heard := receive(modem.Settings{NoAFC: true}, testRate, send(modem.Settings{ToneHz: 1001}, testRate, call))
	modemtest.ExpectText(t, heard, call)
	if hz := heard.Chars[0].MarkHz; hz != 1000 {
		t.Errorf("moved to %g Hz", hz)
	}
}

func TestSweep(t *testing.T) {
	const text = "cq de n0call 599 qsl k"
	s := modem.Settings{ToneHz: 870}
	modemtest.TestSweep(t, modemtest.Sweep{
		New: NewReceiver, Settings: s, Plain: []modem.Design{modem.Tanlock},
		Signal: send(s, testRate, text), Text: text,
		Rig: channel.Rig{Rate: testRate, CentreHz: s.ToneHz, WidthHz: 60, Power: signalPower}, LimitSNR: -13,
	})
}

func TestFastFadingIsCopiedBetterThanByTanlock(t *testing.T) {
	peer.SkipIfShort(t)
	for _, c := range []struct{ spreadHz, snr, mostErrors float64 }{{3, 0, 20}, {3, 30, 5}, {10, 0, 35}, {10, 30, 10}} {
		random := channel.Seeded(2)
		text := strings.ToLower(channel.Groups(random, 120))
		audio := append(channel.Silence(0.5/tickRate, testRate), send(modem.Settings{}, testRate, text)...) // symbols between the ticks
		audio = channel.SkyPath{Delay: channel.Flutter.Delay, SpreadHz: c.spreadHz}.Fade(random, audio, testRate)
		audio = channel.AddNoise(random, audio, testRate, signalPower, c.snr)
		best := channel.ErrorPercent(text, receive(modem.Settings{}, testRate, audio).Text())
		plain := channel.ErrorPercent(text, receive(modem.Settings{Design: modem.Tanlock}, testRate, audio).Text())
		if best > min(plain, c.mostErrors) {
			t.Errorf("%+v: %.1f %% errors, and %.1f by tanlock", c, best, plain)
		}
	}
}

func TestDelayFollowsDoubt(t *testing.T) {
	pause := channel.Silence(3+0.5/tickRate, testRate)
	clean := slices.Concat(pause, send(modem.Settings{ToneHz: 1008}, testRate, call), pause)
	for snr, most := range map[float64]float64{channel.NoNoise: 0.3, 10: 0.3, 0: 0.3, -11: 2.4} {
		audio := channel.AddNoise(channel.Seeded(1), clean, testRate, signalPower, snr)
		delays := modemtest.Delays(modemtest.Must(NewReceiver(modem.Settings{}, testRate)), testRate, audio)
		if len(delays) != len(call) || delays[len(delays)/2] > most {
			t.Errorf("at %g dB the delays are %.2f s, want %d with a median of at most %g", snr, delays, len(call), most)
		}
	}
}

// A pipe that stalls is played a second of digital silence.
func TestSilenceBringsOutTheLastLetters(t *testing.T) {
	transmitter := modemtest.Must(NewTransmitter(modem.Settings{ToneHz: 1005}, testRate))
	first := transmitter.Begin(nil, 0)
	var second []float32
	for _, char := range call {
		first, _ = transmitter.Char(first, char)
	}
	for _, char := range "  " + call {
		second, _ = transmitter.Char(second, char)
	}
	for _, snr := range []float64{channel.NoNoise, 10, -9} {
		random := channel.Seeded(1)
		receiver := modemtest.Must(NewReceiver(modem.Settings{}, testRate))
		var heard modem.Transcript
		receiver.Receive(channel.AddNoise(random, first, testRate, signalPower, snr), &heard)
		receiver.Receive(channel.Silence(0.5, testRate), &heard)
		modemtest.ExpectText(t, &heard, call)
		receiver.Receive(channel.AddNoise(random, second, testRate, signalPower, snr), &heard)
		receiver.Flush(&heard)
		if errors := channel.ErrorPercent(call+" "+call, heard.Text()); errors > 3 { // the space at the joint
			t.Errorf("at %g dB copied %q", snr, heard.Text())
		}
	}
}

func TestLoudSignalThatStopsDeadLeavesNoLetters(t *testing.T) {
	transmitter := modemtest.Must(NewTransmitter(modem.Settings{}, testRate))
	audio := transmitter.Begin(nil, 0)
	for _, char := range call {
		audio, _ = transmitter.Char(audio, char)
	}
	audio = append(transmitter.Idle(audio), channel.Silence(3, testRate)...)
	for seed := range uint64(4) {
		faded := channel.SkyPath{SpreadHz: 2 * float64(seed)}.Fade(channel.Seeded(seed), audio, testRate)
		heard := receive(modem.Settings{}, testRate, channel.AddNoise(channel.Seeded(seed), faded, testRate, signalPower, 50))
		if !strings.HasSuffix(heard.Text(), "pse k") {
			t.Errorf("seed %d: copied %q", seed, heard.Text())
		}
	}
}

func TestNoiseBeforeACallPrintsNoLetter(t *testing.T) {
	peer.SkipIfShort(t)
	audio := append(channel.Silence(1, testRate), send(modem.Settings{ToneHz: 1008}, testRate, "CQ")...)
	for seed := range uint64(20) {
		modemtest.ExpectText(t, receive(modem.Settings{}, testRate, channel.AddNoise(channel.Seeded(seed), audio, testRate, signalPower, 5)), "CQ")
	}
}

// Squaring leaves lines beside the carrier's, and a neighbour's reversals pass
// through zero as those of the signal that is wanted do.
func TestSignalOffTuneIsCopiedOrLeftAlone(t *testing.T) {
	audio := channel.AddNoise(channel.Seeded(1), send(modem.Settings{}, testRate, call), testRate, signalPower, 10)
	for offsetHz, want := range map[float64]string{-34: call, 24: call, 31.25: call, -42: "", 50: "", -60: "", 80: ""} {
		if got := receive(modem.Settings{ToneHz: 1000 + offsetHz}, testRate, audio).Text(); got != want {
			t.Errorf("tuned %g Hz off, copied %q, want %q", offsetHz, got, want)
		}
	}
}

func TestNeighbourThatFadesPrintsNothing(t *testing.T) {
	peer.SkipIfShort(t)
	random := channel.Seeded(1)
	audio := channel.Poor.Fade(random, send(modem.Settings{}, testRate, call+call), testRate)
	audio = channel.AddNoise(random, audio, testRate, signalPower, 20)
	for _, offsetHz := range []float64{-70, -55, 55, 70} {
		modemtest.ExpectText(t, receive(modem.Settings{ToneHz: 1000 + offsetHz}, testRate, audio), "")
	}
}

func TestFirstLetterAfterAShortPreambleOffTune(t *testing.T) {
	const skippedSeconds = 0.8 // of a preamble of one second
	for _, offsetHz := range []float64{-5.5, -3, 4, 5.5} {
		audio := send(modem.Settings{ToneHz: 1000 + offsetHz}, testRate, "1 de n0call")[skippedSeconds*testRate:]
		modemtest.ExpectText(t, receive(modem.Settings{}, testRate, audio), "1 de n0call")
	}
}
