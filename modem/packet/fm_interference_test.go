package packet

import (
	"testing"

	"markspace/internal/testkit/channel"
)

func TestAWeakStationIsCopiedThroughIgnitionNoise(t *testing.T) {
	const rate, perSecond, decibels = 48_000, 200, 30
	frames := someFrames(9, 8)
	iq := weakened(keyed(bell202, channel.FMSender{}, rate, 24, frames), rate, 0)
	wantFrames(t, receiveIQ(bell202, rate, channel.AddImpulses(channel.Seeded(1), iq, rate, perSecond, decibels)), frames, len(frames))
}
