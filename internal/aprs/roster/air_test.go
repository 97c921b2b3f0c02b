package roster

import (
	"cmp"
	"fmt"
	"slices"
	"testing"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/dsp"
	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/internal/testkit/peer"
	"markspace/internal/testkit/recordings"
	"markspace/modem"
	"markspace/modem/packet"
)

const rate = 48000

// A sender is a simulated station, and the advice that it has earned.
type sender struct {
	modem   modem.Settings
	txDelay time.Duration
	fm      channel.FMSender
	dialHz  float64
	advice  string
}

// hearAll has each sender send three frames, by turns, along a path that ends in a real receiver.
func hearAll(t *testing.T, mode modem.Mode, senders []sender, ours string, path func(sender, []float32) []modem.Frame) {
	t.Helper()
	peer.SkipIfShort(t)
	l, want := listen(mode, nil), map[string]string{}
	if ours != "" {
		want["us"] = ours
	}
	for range quorum {
		for number, s := range senders {
			call := fmt.Sprint("N0CALL-", number+1)
			if s.modem.Mode = mode; s.advice != "" {
				want[call] = s.advice
			}
			transmitter := modemtest.Must(packet.NewTransmitter(s.modem, rate))
			sound := transmitter.Begin(nil, cmp.Or(s.txDelay, 300*time.Millisecond))
			sound = transmitter.Frame(sound, modemtest.Must(ax25.ParseMonitor(call+">APRS:!4903.50N/07201.75W-")))
			for _, frame := range path(s, transmitter.End(sound, 30*time.Millisecond)) {
				l.hearFrame(frame)
			}
		}
	}
	for _, station := range l.Survey(MaxStations).Stations {
		if station.Transmitter == nil || station.Transmitter.Frames != quorum {
			t.Errorf("%s was measured as %+v", station.Call, station.Transmitter)
		}
	}
	l.expect(t, want)
}

// carrier is a sender's I/Q, in noise, with a pause on each side.
func (s sender) carrier(sound []float32, seed *uint64) []complex64 {
	*seed++
	pause := make([]complex64, rate/10)
	return channel.AddIQNoise(channel.Seeded(*seed), slices.Concat(pause, s.fm.Modulate(sound, rate), pause), rate, 20)
}

func receive(mode modem.Mode, rate int, sound []float32) []modem.Frame {
	return modemtest.Hear(modemtest.Must(packet.NewReceiver(modem.Settings{Mode: mode}, rate)), sound).Frames
}

func TestFaultsAreFoundThroughAnFMReceiversSpeaker(t *testing.T) {
	t.Parallel()
	usual := channel.FMSender{PreEmphasis: true}
	senders := []sender{
		{fm: usual},
		{fm: usual, modem: modem.Settings{Framing: modem.IL2PCRC}},
		{fm: channel.FMSender{PreEmphasis: true, DeviationHz: 2300}, txDelay: 100 * time.Millisecond},
		{fm: channel.FMSender{PreEmphasis: true, DeviationHz: 3600}, modem: modem.Settings{Baud: 1203, MarkHz: 1210, SpaceHz: 2190}},
		{fm: channel.FMSender{PreEmphasis: true, DeviationHz: 1200}, advice: "[78] dB quieter"},
		{fm: channel.FMSender{PreEmphasis: true, DeviationHz: 6500}, advice: "[67] dB louder"},
		{advice: "5 dB too weak.*pre-emphasis"},
		{fm: usual, modem: modem.Settings{Baud: 1185}, advice: `1\.[23]% slow`},
		{fm: usual, modem: modem.Settings{MarkHz: 1200, SpaceHz: 2300}, advice: `space tone is off by \+([6-9]|10)\d Hz`}, // a large error reads low
		{fm: usual, txDelay: 700 * time.Millisecond, advice: `(6[3-9]|7[01])\d ms`},                                       // the receiver may miss ten flags
	}
	for cardRate, ours := range map[int]string{rate: "", rate * 1.015: `\+1\.5%.*our sound card's`} {
		var seed uint64
		hearAll(t, modem.AFSK1200, senders, ours, func(s sender, sound []float32) []modem.Frame {
			sound = channel.Discriminate(s.carrier(sound, &seed), rate)
			const deEmphasis = 0.04 // of each sample, for a corner at 300 Hz
			var held float32
			for i, sample := range sound {
				held += deEmphasis * (sample - held)
				sound[i] = held
			}
			return receive(modem.AFSK1200, cardRate, sound)
		})
	}
}

func TestFromIQDeviationAndCarrierAreJudged(t *testing.T) {
	t.Parallel()
	for _, mode := range []modem.Mode{modem.AFSK1200, modem.G3RUH9600} {
		var seed uint64
		hearAll(t, mode, []sender{
			{},
			{fm: channel.FMSender{DeviationHz: 2400, OffsetHz: 400, CTCSSHz: 500}},
			{fm: channel.FMSender{DeviationHz: 3500, OffsetHz: -500, PreEmphasis: mode == modem.AFSK1200}},
			{fm: channel.FMSender{DeviationHz: 1300}, advice: `only (8|12|13)\d\d Hz.*level up`},
			{fm: channel.FMSender{OffsetHz: -2500}, advice: `carrier is 2[3-7]\d\d Hz low`},
		}, "", func(s sender, sound []float32) []modem.Frame {
			var heard modem.Transcript
			receiver := modemtest.Must(packet.NewFMReceiver(modem.Settings{Mode: mode}, rate))
			receiver.ReceiveIQ(s.carrier(sound, &seed), &heard)
			receiver.Flush(&heard)
			return heard.Frames
		})
	}
}

func TestOnASidebandAToneErrorIsTheDials(t *testing.T) {
	t.Parallel()
	for ourDialHz, ours := range map[float64]string{0: "", -40: `-(39|40|41) Hz.*our own dial`} {
		hearOnSideband(t, modem.AFSK300, ourDialHz, ours, sender{modem: modem.Settings{MarkHz: 1615, SpaceHz: 1785}, advice: `shift is off by -(2[5-9]|3\d) Hz`})
	}
	hearOnSideband(t, modem.BPSK300, 0, "", sender{txDelay: time.Second / 4})
}

func hearOnSideband(t *testing.T, mode modem.Mode, ourDialHz float64, ours string, another sender) {
	t.Helper()
	random := channel.Seeded(1)
	senders := []sender{
		{}, {dialHz: 10, modem: modem.Settings{Framing: modem.FX25}}, {dialHz: -10, modem: modem.Settings{Framing: modem.IL2P}},
		{dialHz: 50, advice: `(49|50|51) Hz high.*its dial`}, another,
	}
	hearAll(t, mode, senders, ours, func(s sender, sound []float32) []modem.Frame {
		sound = channel.AddNoise(random, channel.Mistune(sound, rate, s.dialHz+ourDialHz, 0), rate, channel.TonePower, 20)
		pathLoss := dsp.DBToPower(-15 * random.Float64()) // which is no fault of the sender's
		return receive(mode, rate, channel.Normalize(sound, float32(pathLoss)))
	})
}

// The recording has two digipeaters. One has the 1300 Hz and 2100 Hz of a V.23
// modem and a long TXDELAY, and also repeats frames without adding its call.
func TestARealChannel(t *testing.T) {
	t.Parallel()
	sound, rate, err := recordings.Read(t.Context(), recordings.Path(t, "1200_bertos_aprs.au"))
	if err != nil {
		t.Fatal(err)
	}
	l := listen(modem.AFSK1200, nil)
	for _, frame := range receive(modem.AFSK1200, rate, sound) {
		l.hearFrame(frame)
	}
	l.expect(t, map[string]string{"IR5UAU": "mark tone is off by [+].*\n.*space tone is off by -.*\n.*TXDELAY"})
	if got := fmt.Sprint(l.measured()); got != "[IR5UAU IR5P]" {
		t.Errorf("the transmitters are %s", got)
	}
}
