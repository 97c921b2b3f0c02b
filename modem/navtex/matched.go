package navtex

import (
	"math"

	"markspace/internal/dsp"
)

// A reception is one copy of a character as the matched filters give it. It is
// scaled to an energy of one, so that a crash of static weighs no more than the signal.
type reception struct {
	// sums integrates each tone step by step, from a step before the character
	// to a step after it. The tones' phases count from the character's start.
	sums   [2][charBits*stepsPerBit + 3]complex64
	bits   [2][charBits]complex64
	energy float64 // of the bits, before they were scaled
}

// receive fills c with the character that starts at the given time.
func (l *lock) receive(c *reception, b *baseband, start float64) {
	stepSeconds := l.clock.bitSeconds / stepsPerBit
	var mixers [2]dsp.Oscillator
	var phases tones
	for tone, afc := range l.afc {
		mixers[tone] = dsp.NewOscillator(-afc.offsetHz, 1/stepSeconds)
		phases[tone] = complex64(dsp.Phasor(afc.givenHz * start)) // undoes the baseband's mixer
	}
	*c = reception{}
	for step := 1; step < len(c.sums[mark]); step++ {
		from := start + float64(step-2)*stepSeconds
		for tone, sum := range l.inOrder(b.integrate(from, from+stepSeconds)) {
			c.sums[tone][step] = c.sums[tone][step-1] + dsp.Mul(sum, dsp.Mul(mixers[tone].Next(), phases[tone]))
		}
	}
	for tone := range c.bits {
		for bit := range charBits {
			c.energy += float64(dsp.Power(c.span(tone, bit*stepsPerBit, stepsPerBit)))
		}
	}
	gain := 1 / (dsp.Sqrt(float32(c.energy)) + silence)
	for tone := range c.bits {
		for step, sum := range c.sums[tone] {
			c.sums[tone][step] = dsp.Scale(sum, gain)
		}
		for bit := range charBits {
			c.bits[tone][bit] = c.span(tone, bit*stepsPerBit, stepsPerBit)
		}
	}
}

func (c *reception) logEnergy() float64 { return math.Log(c.energy + silence*silence) }

// energyOn is one tone's share of the energy.
func (c *reception) energyOn(tone int) (share float64) {
	for _, bit := range c.bits[tone] {
		share += float64(dsp.Power(bit))
	}
	return share
}

// span integrates a tone over some steps. The character's first step is 0.
func (c *reception) span(tone, from, steps int) complex64 {
	return c.sums[tone][from+steps+1] - c.sums[tone][from+1]
}

// lateness is by how many bits the character came after its time, if it is s.
// It compares the energy of the bits when they are taken a step late and a step early.
func (c *reception) lateness(s symbol, noise [2]float64) float64 {
	var late, early, slope float64
	for bit := range charBits {
		tone := s.tone(bit)
		// Only an edge tells the time, and the neighbours' bits are not known.
		begins, ends := bit > 0 && s.tone(bit-1) != tone, bit < charBits-1 && s.tone(bit+1) != tone
		onTime := c.bits[tone][bit]
		along := func(from int) float64 {
			return float64(real(dsp.MulConj(c.span(tone, from, stepsPerBit), onTime))) / noise[tone]
		}
		// A filter that is a step beyond an edge holds three quarters of the bit, more or less its
		// lateness. Shorter ones would do in noise, but they let a nearby carrier in.
		power := float64(dsp.Power(onTime)) / noise[tone]
		if begins {
			early, slope = early+along(bit*stepsPerBit-1)-power*3/4, slope+power
		}
		if ends {
			late, slope = late+along(bit*stepsPerBit+1)-power*3/4, slope+power
		}
	}
	return min(max((late-early)/(slope+silence), -0.5), 0.5) // beyond that, the edges tell nothing
}
