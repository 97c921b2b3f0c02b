package packet

import (
	"slices"
	"testing"

	"markspace/internal/testkit/channel"
	"markspace/modem"
)

// crowdedRate holds the channels on each side.
const crowdedRate = 48_000

// weakStation is at 0 dB, and starts after a second.
func weakStation(frames [][]byte) []complex64 {
	iq := keyed(bell202, channel.FMSender{OffsetHz: 400}, crowdedRate, 24, frames)
	return weakened(slices.Concat(noCarrier(1, crowdedRate), iq), crowdedRate, 0)
}

func TestAWeakStationIsCopiedThroughIgnitionNoise(t *testing.T) {
	const perSecond, decibels = 200, 30
	frames := someFrames(9, 6)
	iq := channel.AddImpulses(channel.Seeded(1), weakStation(frames), crowdedRate, perSecond, decibels)
	wantFrames(t, receiveIQ(bell202, crowdedRate, iq), frames, len(frames))
}

// Neither path copies any of these frames unless the other signal is cut out.
func TestAWeakStationIsCopiedBesideStrongerSignals(t *testing.T) {
	frames := someFrames(10, 6)
	station := weakStation(frames)
	seconds := float64(len(station))/crowdedRate + 1
	silence, packets := channel.Silence(seconds, crowdedRate), keyedTones(seconds, crowdedRate, 1200, 1200, 2200)
	for _, c := range []struct {
		name     string
		audio    []float32
		senders  []channel.FMSender
		decibels float64
	}{
		{"a birdie", silence, []channel.FMSender{{OffsetHz: 1700}}, 20},
		{"a birdie that drifts", silence, []channel.FMSender{{OffsetHz: -5500, DriftHz: 40}}, 10},
		{"two birdies", silence, []channel.FMSender{{OffsetHz: 1700}, {OffsetHz: -700}}, 6},
		{"a neighbour", packets, []channel.FMSender{{OffsetHz: 12_500}}, 35},
		{"two neighbours", packets, []channel.FMSender{{OffsetHz: 12_500}, {OffsetHz: -12_500}}, 30},
	} {
		t.Run(c.name, func(t *testing.T) {
			iq := station
			for _, sender := range c.senders {
				iq = channel.AddStation(iq, sender.Modulate(c.audio, crowdedRate), c.decibels)
			}
			wantFrames(t, receiveIQ(bell202, crowdedRate, iq), frames, len(frames)-1)
		})
	}
}

// Far above the noise, much of the spectrum holds something of the birdie, but more of the station.
func TestAStrongStationIsCopiedBesideAStrongerBirdie(t *testing.T) {
	frames := someFrames(11, 10)
	iq := slices.Concat(noCarrier(1, iqRate), keyed(bell202, channel.FMSender{PreEmphasis: true}, iqRate, 24, frames))
	iq = channel.AddStation(iq, channel.FMSender{OffsetHz: 1700}.Modulate(make([]float32, len(iq)), iqRate), 10)
	wantFrames(t, receiveIQ(bell202, iqRate, weakened(iq, iqRate, 25)), frames, len(frames))
}

func TestG3RUHIsCopiedThroughIgnitionNoise(t *testing.T) {
	const perSecond, decibels, cnr = 100, 30, 10
	s, frames := modem.Settings{Mode: modem.G3RUH9600}, someFrames(9, 12)
	iq := weakened(keyed(s, channel.FMSender{DeviationHz: 3000 * pulsePeak}, crowdedRate, 40, frames), crowdedRate, cnr)
	iq = channel.AddImpulses(channel.Seeded(1), iq, crowdedRate, perSecond, decibels)
	wantFrames(t, receiveIQ(s, crowdedRate, iq), frames, len(frames)-1)
}
