package packet

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem/packet/internal/fit"
)

// strongRatio is 7 dB of carrier to noise. A signal whose every block passes it is
// about 2 dB stronger, and a discriminator copies any sender at that.
const strongRatio = 5

// A carrierMeter describes the FM carrier, whatever it holds.
// It keeps a few means of each block of the channel.
type carrierMeter struct {
	blockSeconds float64
	blocks       []blockMeans // a ring
	count        int64
}

type blockMeans struct {
	carrier, noise float64 // power
	audio          float64
	lastWeak       float64 // seconds: when the latest block ended that was not strong
}

func newCarrierMeter(rate, memorySeconds float64) carrierMeter {
	blockSeconds := blockSamples / rate
	return carrierMeter{blockSeconds: blockSeconds, blocks: make([]blockMeans, int(memorySeconds/blockSeconds)+1)}
}

// now is the time in seconds at which the last block ended.
func (m *carrierMeter) now() float64 { return float64(m.count) * m.blockSeconds }

// add takes one block of the channel, and the audio that it gave. FM has a constant
// envelope, so any variance of the power is noise: this is the M2M4 estimator (Pauluzzi and
// Beaulieu, "A Comparison of SNR Estimation Techniques for the AWGN Channel", 2000).
// Taken block by block, it does not count fading as noise.
func (m *carrierMeter) add(channel []complex64, audio []float32) {
	var m2, m4, sum float64
	for i, sample := range channel {
		power := float64(dsp.Power(sample))
		m2, m4, sum = m2+power, m4+power*power, sum+float64(audio[i])
	}
	m2, m4 = m2/blockSamples, m4/blockSamples
	carrier := math.Sqrt(max(0, 2*m2*m2-m4))
	block := blockMeans{carrier, m2 - carrier, sum / blockSamples, m.lastWeak(m.now())}
	if m.count++; block.ratio() < strongRatio {
		block.lastWeak = m.now()
	}
	*m.block(m.count - 1) = block
}

// ratio is that of the carrier to the noise in 12 kHz.
func (b blockMeans) ratio() float64 {
	return b.carrier / max(b.noise, fit.Tiny) * 2 * channelEdgeHz / dsp.CNRBandwidthHz
}

// mayBeG3RUH reports whether the block that was added last holds a carrier whose phase
// is another after each bit, as that of a bare one is not.
func (m *carrierMeter) mayBeG3RUH(channel []complex64, baud float64) bool {
	const (
		faintRatio  = 1.8 // 2.5 dB: none is copied below it, and noise passes it in few blocks
		steadyShare = 0.6 // of the carrier: twice what the narrowest sender keeps over a bit
	)
	block := m.block(m.count - 1)
	if block.ratio() < faintRatio {
		return false
	}
	var steady complex64
	later := channel[int(math.Round(blockSamples/m.blockSeconds/baud)):]
	for i, sample := range later {
		steady += dsp.MulConj(sample, channel[i])
	}
	return float64(dsp.Abs(steady)) < steadyShare*block.carrier*float64(len(later))
}

func (m *carrierMeter) block(index int64) *blockMeans { return &m.blocks[index%int64(len(m.blocks))] }

// endingAt is the index of the block that ends nearest to a time in seconds.
func (m *carrierMeter) endingAt(seconds float64) int64 {
	return max(0, min(m.count, int64(math.Round(seconds/m.blockSeconds)))-1)
}

// lastWeak is when the carrier was last anything but strong, as of a time. Both are in seconds.
func (m *carrierMeter) lastWeak(seconds float64) float64 {
	return m.block(m.endingAt(seconds)).lastWeak
}

// measure fills in the figures of the carrier of a frame that came through the discriminator.
func (m *carrierMeter) measure(heard *reception) {
	last := m.endingAt(heard.Time - m.blockSeconds/2)
	first := min(last, m.endingAt(heard.start+m.blockSeconds/2)+1)
	var sum blockMeans
	for i := first; i <= last; i++ {
		block := m.block(i)
		sum.carrier, sum.noise, sum.audio = sum.carrier+block.carrier, sum.noise+block.noise, sum.audio+block.audio
	}
	ratio := sum.ratio()

	// Noise suppresses a discriminator's output by this much (Rice, "Statistical
	// Properties of a Sine Wave Plus Random Noise", 1948). It copies nothing below a ratio of 1.
	gain := -math.Expm1(-max(ratio, 1))
	louderTone := 2 / (1 + dsp.DBToPower(-math.Abs(heard.Tilt))) // over the mean of both, in power
	heard.CNR = dsp.PowerToDB(ratio)
	heard.OffsetHz = dsp.FullScaleHz * (sum.audio/float64(last+1-first) - heard.quality.Imbalance) / gain
	heard.DeviationHz = dsp.FullScaleHz * math.Sqrt(dsp.DBToPower(heard.Level)*louderTone) / gain
}
