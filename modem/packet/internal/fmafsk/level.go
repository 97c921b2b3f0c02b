package fmafsk

import (
	"markspace/internal/dsp"
)

// tonePhases of the audio are tried for each tone.
const tonePhases = waveforms / 2

// A toneMeter is a noncoherent detector. It matches the radio waveform of each tone
// at every phase of the audio, and needs no timing.
type toneMeter struct {
	filters matchedFilters
	sender  *sender // that the filters are matched to
}

func newToneMeter() toneMeter { return toneMeter{filters: newMatchedFilters()} }

func (m *toneMeter) matchTo(s *sender) {
	m.sender = s
	for tone, context := range [...]int{0b00, 0b11} {
		for i, swing := range s.swings(context) {
			for phase := range tonePhases {
				m.filters.set(tone*tonePhases+phase, i, phasor(real(dsp.Mul(swing, audioPhases[phase*phases/tonePhases]))))
			}
		}
	}
}

// appendLevels appends the mark's best match less the space's, for each bit's length of samples.
func (m *toneMeter) appendLevels(levels []float32, samples []complex64, s *sender) []float32 {
	if s != m.sender {
		m.matchTo(s)
	}
	var matches matches
	for ; len(samples) >= perBit; samples = samples[perLevel:] {
		input := interleave((*[perBit]complex64)(samples), 1)
		m.filters.correlate(&matches, &input)
		var space, mark float32
		for phase := range tonePhases {
			space, mark = max(space, matches.power(phase)), max(mark, matches.power(tonePhases+phase))
		}
		levels = append(levels, dsp.Sqrt(mark)-dsp.Sqrt(space))
	}
	return levels
}
