package psk31

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"markspace/internal/dsp"
	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/internal/testkit/peer"
	"markspace/modem"
)

var (
	qpsk     = modem.Settings{Mode: modem.QPSK31}
	mirrored = modem.Settings{Mode: modem.QPSK31, Reverse: true}
)

func TestQPSKCodeIsThatOfTheSpecification(t *testing.T) {
	const quarterTurns = "21303021031212031203031230212130" // for the last five bits from 00000 up
	for register, want := range quarterTurns {
		usual, other := qpskCodes[usualSense][register], qpskCodes[mirroredSense][register]
		if usual != shift(want-'0') || usual.phasor()*other.phasor() != 1 {
			t.Errorf("%05b gives %d, and mirrored %d; want %c and its opposite", register, usual, other, want)
		}
	}
}

func TestQPSKContract(t *testing.T) {
	signal := send(mirrored, testRate, call)
	t.Run("best", func(t *testing.T) {
		modemtest.TestReceiver(t, modemtest.Subject{
			New: NewReceiver, Settings: qpsk, Rate: testRate, Text: call,
			Signal: signal, Noisy: channel.AddNoise(channel.Seeded(1), signal, testRate, signalPower, -9),
		})
	})
}

func TestQPSKSweep(t *testing.T) {
	const text = "cq de n0call 599 qsl k"
	s := modem.Settings{Mode: modem.QPSK31, ToneHz: 870}
	modemtest.TestSweep(t, modemtest.Sweep{
		New: NewReceiver, Settings: s, Signal: send(s, testRate, text), Text: text,
		Rig: channel.Rig{Rate: testRate, CentreHz: s.ToneHz, WidthHz: 60, Power: signalPower}, LimitSNR: -14,
	})
}

func TestWeakAndAwkwardQPSK(t *testing.T) {
	peer.SkipIfShort(t)
	for name, c := range map[string]struct {
		offsetHz, driftHz, clockError float64
		path                          *channel.SkyPath
		snr, mostErrors               float64
	}{
		"weak":       {offsetHz: 3, snr: -13, mostErrors: 2},
		"off tune":   {offsetHz: -27, snr: -11, mostErrors: 1},
		"drift":      {offsetHz: -10, driftHz: 1, snr: -9},
		"fast clock": {clockError: -0.005, snr: -9},
		"slow clock": {clockError: 0.005, snr: -9},
		"fading":     {path: &channel.Poor, snr: 5, mostErrors: 4},
	} {
		const rate = 4100
		random := channel.Seeded(1)
		text := strings.ToLower(channel.Groups(random, 150))
		audio := channel.Mistune(send(qpsk, int(rate*(1+c.clockError)), text), rate, c.offsetHz, c.driftHz)
		if c.path != nil {
			audio = c.path.Fade(random, audio, rate)
		}
		copied := receive(qpsk, rate, channel.AddNoise(random, audio, rate, signalPower, c.snr)).Text()
		if errors := channel.ErrorPercent(text, copied); errors > c.mostErrors {
			t.Errorf("%s: %.1f %% errors, want at most %g:\n%s\n%s", name, errors, c.mostErrors, text, copied)
		}
	}
}

// Idling is the same in both senses, however clean and long.
func TestEachOverMayHaveItsOwnSense(t *testing.T) {
	var audio []float32
	for i, lead := range []time.Duration{3 * time.Second, 0, 0, 3 * time.Second} {
		s := modem.Settings{Mode: modem.QPSK31, Reverse: i%2 == 0}
		audio = slices.Concat(audio, modemtest.Send(modemtest.Must(NewTransmitter(s, testRate)), lead, "CQ pse"), channel.Silence(1, testRate))
	}
	for _, s := range []modem.Settings{qpsk, {Mode: modem.QPSK31, NoAFC: true}} {
		for _, snr := range []float64{channel.NoNoise, -5} {
			modemtest.ExpectText(t, receive(s, testRate, channel.AddNoise(channel.Seeded(1), audio, testRate, signalPower, snr)), strings.Repeat("CQ pse", 4))
		}
	}
}

// A steady carrier, a few hertz off tune, is the code for a row of spaces.
func TestLongTailPrintsNothing(t *testing.T) {
	for _, offsetHz := range []float64{-9, 0, 4, 13} {
		transmitter := modemtest.Must(NewTransmitter(modem.Settings{Mode: modem.QPSK31, ToneHz: 1000 + offsetHz}, testRate))
		audio := transmitter.End(transmitter.Code(transmitter.Begin(nil, 0), 'Q'), 6*time.Second)
		modemtest.ExpectText(t, receive(qpsk, testRate, channel.AddNoise(channel.Seeded(1), audio, testRate, signalPower, -6)), "Q")
	}
}

func TestClearQPSKIsPrintedSoon(t *testing.T) {
	audio := channel.AddNoise(channel.Seeded(1), send(qpsk, testRate, call+call+call), testRate, signalPower, 10)
	delays := modemtest.Delays(modemtest.Must(NewReceiver(qpsk, testRate)), testRate, audio)
	if len(delays) != 3*len(call) || delays[len(delays)/2] > 0.6 {
		t.Errorf("the delays are %.2f s, want %d with a median of at most 0.6", delays, 3*len(call))
	}
}

func TestEveryKindIsCopiedAndMeasured(t *testing.T) {
	const rate = 11025
	for _, s := range []modem.Settings{
		{Mode: modem.PSK31, Baud: 62.5}, {Mode: modem.PSK31, Baud: 125}, {Mode: modem.PSK31, Baud: 45.45},
		{Mode: modem.PSK31, Baud: 63, Design: modem.Tanlock}, {Mode: modem.PSK31, Baud: 125, Design: modem.Tanlock},
		qpsk, {Mode: modem.QPSK31, Baud: 62.5}, {Mode: modem.QPSK31, Baud: 125},
	} {
		t.Run(fmt.Sprint(s.Mode, s.Baud, s.Design), func(t *testing.T) {
			speed, sent := s.PSKBaud()/baud, s
			sent.ToneHz = 1000 + 2*speed
			snr := dsp.PowerToDB(speed)
			audio := channel.AddNoise(channel.Seeded(1), send(sent, rate, call), rate, signalPower, snr)
			heard := receive(s, rate, audio)
			if modemtest.ExpectText(t, heard, call); t.Failed() {
				return
			}
			tailSymbols := postambleSymbols * speed
			if s.Mode == modem.QPSK31 {
				tailSymbols *= 2
			}
			last, ended := heard.Chars[len(heard.Chars)-1], float64(len(audio))/rate-(tailSymbols+1)/s.PSKBaud()
			if last.Mode != s.Mode || math.Abs(last.Time-ended) > 1/s.PSKBaud() || math.Abs(last.SNR-snr) > 2.5 || math.Abs(last.MarkHz-sent.ToneHz) > speed {
				t.Errorf("the last character is %+v, want it at %.2f s, %.0f dB and %g Hz", last, ended, snr, sent.ToneHz)
			}
		})
	}
}

func TestSidebandsMustFitTheAudio(t *testing.T) {
	for _, s := range []modem.Settings{{Baud: 125, ToneHz: 120}, {Baud: 62.5, ToneHz: 1950}, {Mode: modem.QPSK31, ToneHz: 1980}} {
		_, errSend := NewTransmitter(s, testRate)
		if _, err := NewReceiver(s, testRate); err == nil || errSend == nil || !strings.Contains(err.Error(), "use a tone from") {
			t.Errorf("%+v gave %v and %v, want both refused", s, errSend, err)
		}
	}
	for _, s := range []modem.Settings{{Baud: 125, ToneHz: 125}, {Mode: modem.QPSK31, Baud: 125, ToneHz: 1875}} {
		modemtest.ExpectText(t, receive(s, testRate, send(s, testRate, call)), call)
	}
}

func TestStrongerNeighbourDoesNotDrawTheReceiverAway(t *testing.T) {
	peer.SkipIfShort(t)
	for _, s := range []modem.Settings{{}, qpsk} {
		over := append(send(s, testRate, call), channel.Silence(8, testRate)...)
		for offsetHz, gain := range map[float64]float64{50: 10, -55: 20, 60: 20, -100: 30} {
			random := channel.Seeded(1)
			transmitter := modemtest.Must(NewTransmitter(modem.Settings{ToneHz: 1000 + offsetHz}, testRate))
			neighbour := slices.Repeat(modemtest.Send(transmitter, 3*time.Second, channel.Groups(random, 20)), 4)
			audio := channel.AddNoise(random, channel.Mix(slices.Concat(over, over), neighbour, gain), testRate, signalPower, -3)
			if copied := receive(s, testRate, audio).Text(); strings.Replace(copied, "k C", "kC", 1) != call+call { // an onset may print a space
				t.Errorf("%s, %g dB stronger at %+g Hz: copied %q", s.Mode, gain, offsetHz, copied)
			}
		}
	}
}
