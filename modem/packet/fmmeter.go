package packet

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

// A carrierMeter describes the FM carrier of a frame that came through the
// discriminator. It keeps a few means of each block of the channel.
type carrierMeter struct {
	blockSeconds float64
	blocks       []blockMeans // a ring
	count        int64
}

type blockMeans struct {
	power, variance float64 // the second is that of the first, within the block
	audio           float64
}

func newCarrierMeter(rate, memorySeconds float64) carrierMeter {
	blockSeconds := blockSamples / rate
	return carrierMeter{blockSeconds: blockSeconds, blocks: make([]blockMeans, int(memorySeconds/blockSeconds)+1)}
}

// now is the time in seconds at which the last block ended.
func (m *carrierMeter) now() float64 { return float64(m.count) * m.blockSeconds }

// add takes one block of the channel, and the audio that it gave.
func (m *carrierMeter) add(channel []complex64, audio []float32) {
	var powers, squares, sum float64
	for i, sample := range channel {
		power := float64(dsp.Power(sample))
		powers, squares, sum = powers+power, squares+power*power, sum+float64(audio[i])
	}
	power := powers / blockSamples
	m.blocks[m.count%int64(len(m.blocks))] = blockMeans{power, squares/blockSamples - power*power, sum / blockSamples}
	m.count++
}

// measure fills in the figures of a frame's carrier. FM has a constant envelope, so
// any variance of the power is noise: this is the M2M4 estimator (Pauluzzi and Beaulieu,
// "A Comparison of SNR Estimation Techniques for the AWGN Channel", 2000).
// Taken block by block, it does not count fading as noise.
func (m *carrierMeter) measure(heard *reception) {
	end := max(1, min(m.count, int64(heard.Time/m.blockSeconds)))
	first := max(0, min(end-1, int64(heard.start/m.blockSeconds)+1))
	var power, carrier, audio float64
	for i := first; i < end; i++ {
		block := m.blocks[i%int64(len(m.blocks))]
		power, audio = power+block.power, audio+block.audio
		carrier += math.Sqrt(max(0, block.power*block.power-block.variance))
	}
	ratio := carrier / max(power-carrier, fit.Tiny) * 2 * channelEdgeHz / dsp.CNRBandwidthHz

	// Noise suppresses a discriminator's output by this much (Rice, "Statistical
	// Properties of a Sine Wave Plus Random Noise", 1948). It copies nothing below a ratio of 1.
	gain := -math.Expm1(-max(ratio, 1))
	louderTone := 2 / (1 + dsp.DBToPower(-math.Abs(heard.Tilt))) // over the mean of both, in power
	heard.CNR = dsp.PowerToDB(ratio)
	heard.OffsetHz = dsp.FullScaleHz * (audio/float64(end-first) - heard.quality.Imbalance) / gain
	heard.DeviationHz = dsp.FullScaleHz * math.Sqrt(dsp.DBToPower(heard.Level)*louderTone) / gain
}
