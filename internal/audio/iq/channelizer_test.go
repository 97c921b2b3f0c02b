package iq

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"markspace/internal/dsp"
)

// addCarrier adds a steady carrier to I/Q.
func addCarrier(samples []float32, hz, amplitude float64, rate int) []float32 {
	oscillator := dsp.NewOscillator(hz, float64(rate))
	for i := 0; i < len(samples); i += 2 {
		z := dsp.Scale(oscillator.Next(), float32(amplitude))
		samples[i], samples[i+1] = samples[i]+real(z), samples[i+1]+imag(z)
	}
	return samples
}

func silence(seconds float64, rate int) []float32 {
	return make([]float32, 2*int(seconds*float64(rate)))
}

func noise(seconds, deviation float64, rate int) []float32 {
	random, samples := rand.New(rand.NewPCG(1, 2)), silence(seconds, rate)
	for i := range samples {
		samples[i] = float32(deviation * random.NormFloat64())
	}
	return samples
}

// levelAt is the amplitude at one frequency in the second half of samples, through a Hann window.
func levelAt(hz float64, samples []complex64, rate float64) float64 {
	samples = samples[len(samples)/2:]
	var sum complex128
	for i, sample := range samples {
		window := 1 - math.Cos(2*math.Pi*float64(i)/float64(len(samples)))
		sum += complex128(sample) * dsp.Phasor(-hz*float64(i)/rate) * complex(window, 0)
	}
	return cmplx.Abs(sum) / float64(len(samples))
}

func channelOf(frames []float32, channel, channels int) (samples []complex64) {
	for frame := range slices.Chunk(frames, 2*channels) {
		samples = AppendComplex(samples, frame[2*channel:][:2])
	}
	return samples
}

var testRates = []int{44_100, 48_000, 96_000, 250_000, 384_000, 960_000, 1_234_567, 2_048_000, 2_400_000, MaxRate}

func TestEachChannelIsFlatAndInItsPlace(t *testing.T) {
	for _, rate := range testRates {
		offsets := []float64{0, 0.137 * float64(rate), -0.2 * float64(rate)}
		for channel, offset := range offsets {
			for _, hz := range []float64{-passHz, 1000, passHz} {
				c := NewChannelizer(Tuning{Rate: rate, OffsetsHz: offsets})
				frames := c.Channelize(addCarrier(silence(0.004, rate), offset+hz, 0.5, rate))
				if level := levelAt(hz, channelOf(frames, channel, len(offsets)), float64(c.Rate())); math.Abs(level-0.5) > 0.005 {
					t.Errorf("rate %d: %g Hz from channel %d comes at %.3f, want 0.5", rate, hz, channel, level)
				}
				if c.Rate() < min(rate, 48_000) || c.Rate() >= 96_000 {
					t.Fatalf("rate %d gives channels at %d Hz", rate, c.Rate())
				}
			}
		}
	}
}

// Only frequencies that are a multiple of the channel's rate away can fall into it.
func TestNoNeighbourFallsIntoAChannel(t *testing.T) {
	for _, rate := range []int{250_000, 960_000, 2_400_000} {
		for _, offset := range []float64{0.0207 * float64(rate), -0.31 * float64(rate)} {
			tuning := Tuning{Rate: rate, OffsetsHz: []float64{offset}}
			channelRate := float64(NewChannelizer(tuning).Rate())
			for away := channelRate; away < float64(rate)-1; away += channelRate {
				for _, hz := range []float64{-passHz, passHz} {
					frames := NewChannelizer(tuning).Channelize(addCarrier(silence(0.002, rate), offset+away+hz, 1, rate))
					if decibels := 20 * math.Log10(levelAt(hz, channelOf(frames, 0, 1), channelRate)); decibels > -75 {
						t.Errorf("rate %d: a carrier %g Hz away comes at %.0f dB", rate, away+hz, decibels)
					}
				}
			}
		}
	}
}

func TestSwappedIQGivesTheSameChannel(t *testing.T) {
	for _, rate := range []int{48_000, 960_000} {
		samples := addCarrier(silence(0.01, rate), 12_000, 1, rate)
		for pair := range slices.Chunk(samples, 2) {
			slices.Reverse(pair)
		}
		c := NewChannelizer(Tuning{Rate: rate, OffsetsHz: []float64{10_000}, Swapped: true})
		if level := levelAt(2000, channelOf(c.Channelize(samples), 0, 1), float64(c.Rate())); level < 0.99 {
			t.Errorf("rate %d: the carrier comes at %.3f", rate, level)
		}
	}
}

func TestSpikeGoesAndAStrongStationLeavesNoFalseOne(t *testing.T) {
	const rate, floor = 48_000, 0.001
	samples := addCarrier(noise(1.4, floor, rate), 0, 0.1, rate)
	station := samples[2*rate*2/10 : 2*rate*12/10]
	addCarrier(addCarrier(station, 0, 0.2, rate), 1200, 0.5, rate) // with some of its carrier at the very middle
	channel := channelOf(NewChannelizer(Tuning{Rate: rate, OffsetsHz: []float64{0}}).Channelize(samples), 0, 1)
	if after := levelAt(0, channel[rate*12/10:], rate); after > floor/3 {
		t.Errorf("%g is left at the middle after the station", after)
	}
	if during := levelAt(0, channel[rate*2/10:rate*12/10], rate); during < 0.18 {
		t.Errorf("the station's own carrier of 0.2 fell to %g", during)
	}
}

func TestBlockSizesDoNotMatterAndNothingIsAllocated(t *testing.T) {
	for _, rate := range []int{48_000, 250_000, 2_400_000} {
		tuning := Tuning{Rate: rate, OffsetsHz: []float64{5000, -20_000}}
		samples := noise(0.03, 0.1, rate)
		c := NewChannelizer(tuning)
		want := slices.Clone(c.Channelize(samples))
		for _, size := range []int{2, 14, 5000} {
			var got []float32
			inPieces := NewChannelizer(tuning)
			for block := range slices.Chunk(samples, size) {
				got = append(got, inPieces.Channelize(block)...)
			}
			if !slices.Equal(got, want) {
				t.Errorf("rate %d: blocks of %d give other samples", rate, size)
			}
		}
		if allocations := testing.AllocsPerRun(5, func() { c.Channelize(samples) }); allocations > 0 {
			t.Errorf("rate %d: %g allocations a block", rate, allocations)
		}
	}
}

func TestSidebandKeepsTheUpperAndRejectsTheLower(t *testing.T) {
	for _, rate := range []int{8000, 12_000, 48_000, 51_200} {
		for hz, want := range map[float64]float64{300: 1, 2125: 1, 3500: 1, -300: 0, -2125: 0} {
			sideband := NewSideband(rate)
			var audio []complex64
			for _, sample := range sideband.Demodulate(AppendComplex(nil, addCarrier(silence(0.1, rate), hz, 1, rate))) {
				audio = append(audio, complex(2*sample, 0)) // half of a real tone lies at the negative frequency
			}
			if level := levelAt(math.Abs(hz), audio, float64(sideband.Rate())); math.Abs(level-want) > 0.0003+0.01*want {
				t.Errorf("rate %d: %g Hz comes at %.5f, want %g", rate, hz, level, want)
			}
		}
	}
}

func BenchmarkChannelizeOneSecond(b *testing.B) {
	for _, rate := range []int{2_400_000, MaxRate} {
		for _, channels := range []int{1, 4, 16} {
			b.Run(fmt.Sprintf("%d channels from %d Hz", channels, rate), func(b *testing.B) {
				c := NewChannelizer(Tuning{Rate: rate, OffsetsHz: slices.Repeat([]float64{300_000}, channels)})
				samples := noise(0.01, 0.1, rate)
				for b.Loop() {
					for range 100 {
						c.Channelize(samples)
					}
				}
			})
		}
	}
}

func TestABareCarrierAtTheMiddleIsNoSpikeOnceItIsModulated(t *testing.T) {
	const rate, index = 48_000, 1.25
	samples := noise(1, 0.5, rate)
	for n := range rate {
		z := complex(1, 0)
		if n > rate/4 {
			z = dsp.Phasor(index / (2 * math.Pi) * math.Sin(2*math.Pi*1200*float64(n)/rate))
		}
		samples[2*n], samples[2*n+1] = samples[2*n]+float32(real(z)), samples[2*n+1]+float32(imag(z))
	}
	channel := channelOf(NewChannelizer(Tuning{Rate: rate, OffsetsHz: []float64{0}}).Channelize(samples), 0, 1)
	if level := levelAt(0, channel[:rate*2/3], rate); math.Abs(level-math.J0(index)) > 0.1 {
		t.Errorf("the carrier's line comes at %.2f, want %.2f", level, math.J0(index))
	}
}

func TestTheBandscopeShowsACarrierInItsPlace(t *testing.T) {
	const rate = 1_024_000
	for swapped, bin := range map[bool]int{false: scopeBins/2 + 100, true: scopeBins/2 - 100} {
		var scope Bandscope
		scope.Tuned(Band{Rate: rate}, Tuning{Swapped: swapped})
		scope.Take(addCarrier(silence(0.01, rate), 100_000, 0.5, rate))
		if power := scope.View().Power; math.Abs(power[bin]-0.25) > 0.001 || slices.Max(power) != power[bin] {
			t.Errorf("swapped %v: the carrier's power is %g, and the highest %g", swapped, power[bin], slices.Max(power))
		}
	}
}
