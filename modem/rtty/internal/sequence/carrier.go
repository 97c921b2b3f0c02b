package sequence

import (
	"math"
	"math/cmplx"

	"markspace/internal/dsp"
)

const (
	// A keyed tone's spectrum has lines too, but never one that stands alone
	// away from the tone. A carrier is carrierRatio times any peak that lies
	// more than carrierWidthHz from it.
	carrierRatio   = 4
	carrierWidthHz = 4

	// It also holds carrierShare of the channel's power within carrierCoreHz,
	// which a short burst of tone cannot.
	carrierShare, carrierCoreHz = 0.3, 0.45

	// sparedPerBaud is how near to a sender's tone a line is taken to be that tone.
	sparedPerBaud = 0.25

	// carrierSeconds is the time over which a carrier is taken to be steady.
	// The notch that results is about 2 Hz wide.
	carrierSeconds = 0.5
)

// removeCarriers takes a stray carrier out of each channel. Steady mark is a
// carrier too, so the tones of the sender, if one is given, are spared.
func (x *excisor) removeCarriers(w *window, own *tuning) {
	for tone := range w.channels {
		if hz, found := x.findCarrier(uint8(tone), w.centreHz, own); found {
			x.cancel(w.channels[tone], hz, w.rate)
		}
	}
}

func (x *excisor) findCarrier(tone tone, centreHz float64, own *tuning) (hz float64, found bool) {
	if !x.hasLine[tone] {
		return 0, false
	}
	spared := [2]float64{math.Inf(1), math.Inf(1)}
	if own != nil {
		spared = [2]float64{own.offsetHz[tone] - centreHz, own.offsetHz[1-tone] - centreHz + x.otherToneHz(tone)}
	}
	sparedHz := sparedPerBaud * x.baud
	highestPeak := func(exceptHz float64) (peakHz float64, peak float32) {
		for bin, power := range x.power[tone] {
			if power <= peak {
				continue
			}
			if hz := x.hzOf(bin); math.Abs(hz-exceptHz) > carrierWidthHz && min(math.Abs(hz-spared[0]), math.Abs(hz-spared[1])) > sparedHz {
				peakHz, peak = hz, power
			}
		}
		return peakHz, peak
	}
	hz, first := highestPeak(math.Inf(1))
	_, second := highestPeak(hz)
	return hz, first > carrierRatio*second && x.shareNear(tone, hz) > carrierShare
}

func (x *excisor) shareNear(tone tone, hz float64) float32 {
	var near, all float32
	for bin, power := range x.power[tone] {
		all += power
		if math.Abs(x.hzOf(bin)-hz) <= carrierCoreHz {
			near += power
		}
	}
	return near / all
}

// cancel subtracts the moving average of what lies at about a frequency.
func (x *excisor) cancel(channel []complex64, hz, rate float64) {
	reach := int(carrierSeconds / 2 * rate)
	x.sumCarrier(channel, hz, rate)
	hz += x.carrierTurns(reach) / float64(reach) * rate
	x.sumCarrier(channel, hz, rate)

	up := dsp.NewOscillator(hz, rate)
	for i := range channel {
		first, last := max(0, i-reach), min(len(channel), i+reach+1)
		carrier := dsp.Scale(x.carrierSums[last]-x.carrierSums[first], 1/float32(last-first))
		channel[i] -= dsp.Mul(carrier, up.Next())
	}
}

// sumCarrier makes the running sums of a channel that is turned down by hz.
func (x *excisor) sumCarrier(channel []complex64, hz, rate float64) {
	x.carrierSums = sized(x.carrierSums, len(channel)+1)
	down := dsp.NewOscillator(-hz, rate)
	for i, sample := range channel {
		x.carrierSums[i+1] = x.carrierSums[i] + dsp.Mul(sample, down.Next())
	}
}

// carrierTurns is how far the carrier still turns in a stride of samples.
func (x *excisor) carrierTurns(stride int) float64 {
	var turn complex64
	for sums := x.carrierSums; len(sums) > 2*stride; sums = sums[stride:] {
		turn += dsp.MulConj(sums[2*stride]-sums[stride], sums[stride]-sums[0])
	}
	return cmplx.Phase(complex128(turn)) / (2 * math.Pi)
}
