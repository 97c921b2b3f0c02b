package sequence

const (
	// A transmission costs much more than noise can earn by chance: 18 is 1 in
	// 65 million steps, or two days at 45.45 Bd. Most is charged at its end, as
	// more than the beam's width would prune it before it could prove itself.
	beginCost, endCost = 5, 13

	breakInCost  = 6  // it begins within a character, 1 time in 400
	lostBeatCost = 10 // it jumps into one, as when the sound card drops a block; just within wideBeam

	// suddenRise is the growth of the score for noise, from one bit to the
	// next, that shows a loud signal coming on.
	suddenRise = 4

	// brokenStopEnergy is how much more space than mark, in units of the noise,
	// makes a stop bit a framing error and not bad luck, which does that once in 6,000 bits at most.
	brokenStopEnergy = 8
)

// join picks up a transmission that is already running.
func (s *search) join() {
	h := hypothesis{channel: s.model.prior(), place: placePausing}
	h.trail = s.log(event{kind: eventBegin})
	s.survivors.offer(&h, 0, 0)
	s.noSignal.score = -beginCost - endCost
}

// begin lets a transmission begin, as a rule with a bit of mark.
func (s *search) begin(step int) {
	h := hypothesis{score: s.noSignal.score - beginCost, channel: s.model.prior(), place: placePausing}
	h.trail = s.log(event{kind: eventBegin, before: s.noSignal.trail, step: int32(step), score: h.score})
	next, last := s.noiseScore[step+stepsPerBit]-s.noiseScore[step], s.noiseScore[step]-s.noiseScore[max(0, step-stepsPerBit)]
	if next > 2*last+suddenRise {
		s.breakIn(h, step)
	}
	s.scoreSpan(&h, markBit, mark, step, step+stepsPerBit)
	s.survivors.offer(&h, step, step+stepsPerBit)
}

// breakIn lets a loud signal begin anywhere, as it does when a recording starts.
// Else a wrong framing that covers all of it would beat the right one.
func (s *search) breakIn(h hypothesis, step int) {
	h.score -= breakInCost
	s.survivors.offer(&h, step, step)
	s.loseFraming(h, step)
}

// loseFraming goes on from any point of a character, which is not printed.
func (s *search) loseFraming(h hypothesis, step int) {
	h.start, h.word = brokenStart, 0
	for to := step + 1; to <= step+stepsPerBit; to++ {
		for _, kind := range [...]span{spaceBit, markBit} {
			next := h
			s.scoreSpan(&next, kind, mark, step, to)
			for place := 1; place <= s.stopIndex; place++ {
				next.place = uint8(place)
				s.survivors.offer(&next, step, to)
			}
		}
	}
}

func (s *search) endTransmission(h *hypothesis, step int) {
	if score := h.score - endCost; score > s.noSignal.score {
		s.noSignal.score = score
		s.noSignal.trail = s.log(event{kind: eventEnd, before: h.trail, step: int32(step), score: h.score})
	}
}

func (g *grid) stopIsBroken(from int) bool {
	to := from + stepsPerBit
	return g.match(space, from, to).energy() > g.match(mark, from, to).energy()+brokenStopEnergy
}
