package sequence

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"markspace/internal/base/pool"
	"markspace/internal/dsp"
	"markspace/modem"
)

const (
	// Our own signal may lie within the pull-in range, widened by this share
	// of the rate for its sidebands.
	ownSidebandsPerBaud = 0.4

	// neighbourRatio is how much denser than anything of ours the spectrum must
	// be to count as a neighbour's.
	neighbourRatio = 2

	// crowdedShare of a channel's power must be a neighbour's to pay for filtering.
	crowdedShare = 0.3
)

// An excisor takes other signals out of the baseband's channels. It finds them in the
// spectrum of the last seconds.
type excisor struct {
	baud, shiftHz, pullInHz float64
	binHz                   float64

	spectrum    []complex128
	sums        []float32
	carrierSums []complex64

	channels [2][]complex64 // the baseband, without its neighbours
	filtered [2][]complex64
	power    [2][]float32 // by bin, from the lowest frequency up
	hasLine  [2]bool      // some bin is strong enough to be a carrier's
	crowded  bool
}

// transforms have large tables, which receivers of one rate can share.
var transforms = pool.Pool[*fourier.CmplxFFT]{New: func() *fourier.CmplxFFT { return fourier.NewCmplxFFT(1) }}

func newExcisor(s modem.Settings, b *baseband) excisor {
	length := b.length()
	x := excisor{
		baud: s.Baud, shiftHz: s.SpaceHz - s.MarkHz, pullInHz: pullInHz(s), binHz: b.rate / float64(length),
		spectrum: make([]complex128, length), sums: make([]float32, length+1),
		carrierSums: make([]complex64, length+1),
	}
	for tone := range x.power {
		x.power[tone], x.filtered[tone] = make([]float32, length), make([]complex64, length)
	}
	return x
}

// load takes the baseband as it now is. The spectrum is costly, so it is surveyed
// only on request, or while neighbours are known to be there.
func (x *excisor) load(b *baseband, survey bool) {
	fft := transforms.Take()
	defer transforms.GiveBack(fft)
	if survey, x.crowded = survey || x.crowded, false; survey && fft.Len() != len(x.spectrum) {
		fft.Reset(len(x.spectrum))
	}
	for tone := range x.channels {
		x.channels[tone] = b.channels[tone].Values()
		if !survey {
			continue
		}
		x.measureSpectrum(fft, uint8(tone))
		if _, carrier := x.findCarrier(uint8(tone), 0, nil); !carrier && x.suppressAdjacent(uint8(tone)) > crowdedShare {
			x.crowded = true
			for i, sample := range fft.Sequence(x.spectrum, x.spectrum) {
				x.filtered[tone][i] = dsp.Scale(complex64(sample), 1/float32(len(x.spectrum)))
			}
			x.channels[tone] = x.filtered[tone]
		}
	}
}

func (x *excisor) measureSpectrum(fft *fourier.CmplxFFT, tone tone) {
	for i, sample := range x.channels[tone] {
		x.spectrum[i] = complex128(sample)
	}
	fft.Coefficients(x.spectrum, x.spectrum)
	for bin := range x.power[tone] {
		x.power[tone][bin] = dsp.Power(complex64(*x.coefficient(bin)))
		x.sums[bin+1] = x.sums[bin] + x.power[tone][bin]
	}
	coreBins := float32(2*carrierCoreHz/x.binHz + 1)
	x.hasLine[tone] = slices.Max(x.power[tone])*coreBins > carrierShare*x.sums[len(x.spectrum)]
}

func (x *excisor) coefficient(bin int) *complex128 {
	if half := len(x.spectrum) / 2; bin < half {
		return &x.spectrum[bin+half]
	}
	return &x.spectrum[bin-len(x.spectrum)/2]
}

func (x *excisor) hzOf(bin int) float64 { return float64(bin-len(x.spectrum)/2) * x.binHz }

// otherToneHz is where the other tone lies in a tone's channel.
func (x *excisor) otherToneHz(tone tone) float64 {
	if tone == mark {
		return x.shiftHz
	}
	return -x.shiftHz
}

// suppressAdjacent turns down whatever is denser than our signal can be, by as
// much again as it is denser. It returns the share of the power that it met.
func (x *excisor) suppressAdjacent(tone tone) float32 {
	reach := int(x.baud / 8 / x.binHz) // bins
	density := func(bin int) float32 {
		return x.sums[min(bin+reach+1, len(x.spectrum))] - x.sums[max(bin-reach, 0)]
	}
	limit := float32(quietestPower)
	for bin := range x.spectrum {
		if math.Abs(x.hzOf(bin)) <= max(x.pullInHz, x.binHz) {
			limit = max(limit, neighbourRatio*density(bin))
		}
	}

	var met float32
	ownHz := x.pullInHz + ownSidebandsPerBaud*x.baud
	for bin, power := range x.power[tone] {
		hz := x.hzOf(bin)
		if here := density(bin); here > limit && min(math.Abs(hz), math.Abs(hz-x.otherToneHz(tone))) > ownHz {
			*x.coefficient(bin) *= complex(float64(limit/here), 0)
			met += power
		}
	}
	return met / (x.sums[len(x.spectrum)] + quietestPower)
}
