package search

// A peakEnvelope is the height that a keyed tone reaches around each moment, which
// follows its fading. It holds one value for each stretch of so many steps.
type peakEnvelope struct {
	heights []float32
	steps   int
}

// peakEnvelope takes the highest amplitude in each stretch and in its two neighbours.
// Three stretches must outlast the tone's usual absences.
func (c clip) peakEnvelope(amplitudes []float32, steps int) peakEnvelope {
	heights := c.levels.take(len(amplitudes)/steps + 1)
	for i := 0; i*steps < len(amplitudes); i++ {
		var highest float32
		for _, amplitude := range amplitudes[i*steps : min((i+1)*steps, len(amplitudes))] {
			if amplitude > highest {
				highest = amplitude
			}
		}
		for near := max(i-1, 0); near < min(i+2, len(heights)); near++ {
			heights[near] = max(heights[near], highest)
		}
	}
	return peakEnvelope{heights, steps}
}
