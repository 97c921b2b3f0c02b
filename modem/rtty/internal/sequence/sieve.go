package sequence

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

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

// A sieve takes other signals out of the tape's channels. It finds them in the
// spectrum of the last seconds.
type sieve struct {
	baud, shiftHz, pullInHz float64
	binHz                   float64

	fft         *fourier.CmplxFFT
	spectrum    []complex128
	sums        []float32
	carrierSums []complex64

	channels [2][]complex64 // the tape, without its neighbours
	filtered [2][]complex64
	power    [2][]float32 // by bin, from the lowest frequency up
	hasLine  [2]bool      // some bin is strong enough to be a carrier's
	crowded  bool
}

func newSieve(s modem.Settings, t *tape) sieve {
	length := t.length()
	sv := sieve{
		baud: s.Baud, shiftHz: s.SpaceHz - s.MarkHz, pullInHz: pullInHz(s), binHz: t.rate / float64(length),
		fft: fourier.NewCmplxFFT(length), spectrum: make([]complex128, length), sums: make([]float32, length+1),
		carrierSums: make([]complex64, length+1),
	}
	for tone := range sv.power {
		sv.power[tone], sv.filtered[tone] = make([]float32, length), make([]complex64, length)
	}
	return sv
}

// load takes the tape as it now is. The spectrum is costly, so it is surveyed
// only on request, or while neighbours are known to be there.
func (s *sieve) load(t *tape, survey bool) {
	survey, s.crowded = survey || s.crowded, false
	for tone := range s.channels {
		s.channels[tone] = t.channels[tone].Values()
		if !survey {
			continue
		}
		s.measureSpectrum(uint8(tone))
		if _, carrier := s.findCarrier(uint8(tone), 0, nil); !carrier && s.muffleNeighbours(uint8(tone)) > crowdedShare {
			s.crowded = true
			for i, sample := range s.fft.Sequence(s.spectrum, s.spectrum) {
				s.filtered[tone][i] = dsp.Scale(complex64(sample), 1/float32(len(s.spectrum)))
			}
			s.channels[tone] = s.filtered[tone]
		}
	}
}

func (s *sieve) measureSpectrum(tone tone) {
	for i, sample := range s.channels[tone] {
		s.spectrum[i] = complex128(sample)
	}
	s.fft.Coefficients(s.spectrum, s.spectrum)
	for bin := range s.power[tone] {
		s.power[tone][bin] = dsp.Power(complex64(*s.coefficient(bin)))
		s.sums[bin+1] = s.sums[bin] + s.power[tone][bin]
	}
	coreBins := float32(2*carrierCoreHz/s.binHz + 1)
	s.hasLine[tone] = slices.Max(s.power[tone])*coreBins > carrierShare*s.sums[len(s.spectrum)]
}

func (s *sieve) coefficient(bin int) *complex128 {
	if half := len(s.spectrum) / 2; bin < half {
		return &s.spectrum[bin+half]
	}
	return &s.spectrum[bin-len(s.spectrum)/2]
}

func (s *sieve) hzOf(bin int) float64 { return float64(bin-len(s.spectrum)/2) * s.binHz }

// otherToneHz is where the other tone lies in a tone's channel.
func (s *sieve) otherToneHz(tone tone) float64 {
	if tone == mark {
		return s.shiftHz
	}
	return -s.shiftHz
}

// muffleNeighbours turns down whatever is denser than our signal can be, by as
// much again as it is denser. It returns the share of the power that it met.
func (s *sieve) muffleNeighbours(tone tone) float32 {
	reach := int(s.baud / 8 / s.binHz) // bins
	density := func(bin int) float32 {
		return s.sums[min(bin+reach+1, len(s.spectrum))] - s.sums[max(bin-reach, 0)]
	}
	limit := float32(quietestPower)
	for bin := range s.spectrum {
		if math.Abs(s.hzOf(bin)) <= max(s.pullInHz, s.binHz) {
			limit = max(limit, neighbourRatio*density(bin))
		}
	}

	var met float32
	ownHz := s.pullInHz + ownSidebandsPerBaud*s.baud
	for bin, power := range s.power[tone] {
		hz := s.hzOf(bin)
		if here := density(bin); here > limit && min(math.Abs(hz), math.Abs(hz-s.otherToneHz(tone))) > ownHz {
			*s.coefficient(bin) *= complex(float64(limit/here), 0)
			met += power
		}
	}
	return met / (s.sums[len(s.spectrum)] + quietestPower)
}
