package fmafsk

import "markspace/modem/packet/internal/fit"

const (
	// toneWindow is the samples over which a tone is matched.
	toneWindow = 16
	// tonePhases of the audio are tried for each tone.
	tonePhases = waveforms / 2
)

// A toneMeter is a noncoherent detector. It matches the radio waveform of each tone
// at every phase of the audio, and needs no timing.
type toneMeter struct {
	filters matchedFilters
	sender  *sender // that the filters are matched to
}

func newToneMeter() toneMeter { return toneMeter{filters: newMatchedFilters(toneWindow)} }

func (m *toneMeter) matchTo(s *sender) {
	m.sender = s
	for tone, advance := range s.advance {
		for i := range toneWindow {
			sample := swing{first: s.index[tone]}.times(audioAt(advance * float64(i) / perBit))
			for phase := range tonePhases {
				m.filters.set(tone*tonePhases+phase, i, phasor(sample.phase(audioPhases[phase*phases/tonePhases])))
			}
		}
	}
}

// appendLevels appends the mark's best match less the space's, for each window of samples.
func (m *toneMeter) appendLevels(levels []float32, samples []complex64, s *sender) []float32 {
	if s != m.sender {
		m.matchTo(s)
	}
	var matches matches
	for ; len(samples) >= toneWindow; samples = samples[perLevel:] {
		m.filters.correlate(&matches, samples[:toneWindow])
		var space, mark float32
		for phase := range tonePhases {
			space, mark = max(space, matches.power(phase)), max(mark, matches.power(tonePhases+phase))
		}
		levels = append(levels, fit.Sqrt(mark)-fit.Sqrt(space))
	}
	return levels
}
