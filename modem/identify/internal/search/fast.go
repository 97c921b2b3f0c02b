package search

import (
	"math"
	"math/cmplx"
	"slices"

	"markspace/internal/dsp"
	"markspace/modem"
)

const (
	// fastestSlowBaud is as far as the classes of rates and the wide filter reach.
	fastestSlowBaud = 360
	// fastPassHz passes most of the main lobe at 1200 Bd, and not the mirror image of a tone at 1200 Hz.
	fastPassHz = 1100
	// The voice band, which such a signal fills, lies around voiceCentreHz.
	voiceCentreHz = 1750

	// The audio is judged in blocks that give their envelope's spread to a tenth,
	// and the best few in a row are examined. They hold 48 characters at 600 Bd.
	fastBlockSeconds, fastBlocks = 0.2, 4
	// leastSteadyShare of a block's power has a steady envelope, at 1 dB above the noise in the band.
	leastSteadyShare = 0.55
	// Two tones that are 400 Hz or more apart come out of step within longestLagSeconds. That takes
	// leastKeyedShare of the power from the autocorrelation, even if one of them is 6 dB down.
	longestLagSeconds, leastKeyedShare = 0.0011, 0.2
	// usualShiftPerBaud lies amid V.23's 0.67, Bell 202's 0.83 and the 1 of Kansas City tones.
	usualShiftPerBaud = 0.8
)

var fastBauds = []float64{1200, 600}

func (c clip) isGivenFast() bool { return c.given.Baud > fastestSlowBaud }

// findFastText looks for ASCII as telephone modems and satellites send it. Its
// tones make no peaks of their own, so it is sought where the audio has a steady
// envelope and a wide shift. Less than a second of it is enough.
func (c clip) findFastText() (Signal, bool) {
	bauds := fastBauds
	if c.given.Baud != 0 {
		bauds = []float64{c.given.Baud}
	}
	if bauds[0] <= fastestSlowBaud || modeOf(c.given.Bits) != modem.ASCII {
		return Signal{}, false
	}
	piece, centreHz, ok := c.fastestPiece()
	if !ok {
		return Signal{}, false
	}
	for _, baud := range bauds {
		pair := tonePair{lowHz: centreHz - usualShiftPerBaud*baud/2, highHz: centreHz + usualShiftPerBaud*baud/2}
		if markHz, spaceHz := c.given.MarkHz, c.given.SpaceHz; markHz != 0 && spaceHz != 0 {
			pair = tonePair{lowHz: min(markHz, spaceHz), highHz: max(markHz, spaceHz)}
		}
		fast := c
		fast.audio, fast.given.Baud, pair.baud = piece, baud, baud
		if signal, ok := fast.findFSK(pair); ok {
			return signal, signal.Mode == modem.ASCII
		}
	}
	return Signal{}, false
}

// fastestPiece is the part of the audio that is most like fast keying, and its mean frequency.
func (c clip) fastestPiece() (piece []float32, centreHz float64, ok bool) {
	c.converter.RestartAs(c.voice)
	c.converter.Retune(voiceCentreHz)
	size := int(fastBlockSeconds * c.rate)
	var shares []float64
	var turns []complex128
	for block := range slices.Chunk(c.audio, size) {
		share, turn := fastKeying(c.converter.Convert(block), c.converter.Rate())
		if share < leastKeyedShare || 2*len(block) < size {
			share, turn = 0, 0
		}
		shares, turns = append(shares, share), append(turns, turn)
	}
	var most float64
	for first := range shares {
		last := min(first+fastBlocks, len(shares))
		if sum := dsp.Sum(shares[first:last]); sum > most {
			var turn complex128
			for _, each := range turns[first:last] {
				turn += each
			}
			most, centreHz = sum, voiceCentreHz+cmplx.Phase(turn)/(2*math.Pi)*c.converter.Rate()
			piece = c.audio[first*size : min(last*size, len(c.audio))]
		}
	}
	return piece, centreHz, most > 0
}

// fastKeying gives the share of the power that has a steady envelope, less that
// which keeps its phase; and the mean turn from one sample to the next.
func fastKeying(samples []complex64, rate float64) (share float64, turn complex128) {
	var power, squares float64
	for _, sample := range samples {
		each := float64(dsp.Power(sample))
		power, squares = power+each, squares+each*each
	}
	// The mean square of the power is that of the mean for a steady envelope, and twice that for noise.
	steady := math.Sqrt(max(2-squares*float64(len(samples))/(power*power), 0))
	if !(steady >= leastSteadyShare) { // silence gives NaN
		return 0, 0
	}
	coherent := steady
	for lag := 1; lag <= int(math.Round(longestLagSeconds*rate)); lag++ {
		coherent = min(coherent, cmplx.Abs(autocorrelation(samples, lag))/power)
	}
	return steady - coherent, autocorrelation(samples, 1) / complex(power, 0)
}

func autocorrelation(samples []complex64, lag int) complex128 {
	var sum complex64
	for i := lag; i < len(samples); i++ {
		sum += dsp.MulConj(samples[i], samples[i-lag])
	}
	return complex128(sum)
}

// voiceFilter keeps the voice band at a rate just high enough to tell its frequencies apart.
func voiceFilter(rate float64) *dsp.Downconverter {
	const stopHz = 1600
	band := dsp.Band{PassHz: fastPassHz, StopHz: stopHz, StopDB: stopDB}
	return dsp.NewDownconverter(band, rate, dsp.DecimationFactor(rate, fastPassHz+stopHz))
}
