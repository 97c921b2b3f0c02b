package sequence

const (
	// A transmission costs much more than noise can earn by chance. Most is
	// charged at its end, or it would be pruned before it could prove itself.
	beginCost, endCost = 5, 13

	breakInCost  = 6  // it begins within a character
	lostBeatCost = 10 // it jumps into one, as when the sound card drops a block

	// suddenRise is the growth of the score for absence, from one bit to the
	// next, that shows a loud signal coming on.
	suddenRise = 4

	// brokenStopEnergy is how much more space than mark, in units of the noise,
	// makes a stop bit a framing error and not bad luck.
	brokenStopEnergy = 8
)

// join picks up a transmission that is already running.
func (s *search) join() {
	h := hypothesis{belief: s.model.ignorance(), place: placePausing}
	h.trail = s.log(event{kind: eventBegin})
	s.frontier.offer(&h, 0, 0)
	s.absent.score = -beginCost - endCost
}

// begin lets a transmission begin, as a rule with a bit of mark.
func (s *search) begin(step int) {
	h := hypothesis{score: s.absent.score - beginCost, belief: s.model.ignorance(), place: placePausing}
	h.trail = s.log(event{kind: eventBegin, before: s.absent.trail, step: int32(step), score: h.score})
	next, last := s.absence[step+stepsPerBit]-s.absence[step], s.absence[step]-s.absence[max(0, step-stepsPerBit)]
	if next > 2*last+suddenRise {
		s.breakIn(h, step)
	}
	s.hear(&h, markBit, mark, step, step+stepsPerBit)
	s.frontier.offer(&h, step, step+stepsPerBit)
}

// breakIn lets a loud signal begin anywhere, as it does when a recording starts.
// Else a wrong framing that covers all of it would beat the right one.
func (s *search) breakIn(h hypothesis, step int) {
	h.score -= breakInCost
	s.frontier.offer(&h, step, step)
	s.loseFraming(h, step)
}

// loseFraming goes on from any point of a character, which is not printed.
func (s *search) loseFraming(h hypothesis, step int) {
	h.start, h.word = brokenStart, 0
	for to := step + 1; to <= step+stepsPerBit; to++ {
		for _, kind := range [...]span{spaceBit, markBit} {
			next := h
			s.hear(&next, kind, mark, step, to)
			for place := 1; place <= s.stopIndex; place++ {
				next.place = uint8(place)
				s.frontier.offer(&next, step, to)
			}
		}
	}
}

func (s *search) endTransmission(h *hypothesis, step int) {
	if score := h.score - endCost; score > s.absent.score {
		s.absent.score = score
		s.absent.trail = s.log(event{kind: eventEnd, before: h.trail, step: int32(step), score: h.score})
	}
}

func (g *grid) stopIsBroken(from int) bool {
	to := from + stepsPerBit
	return g.match(space, from, to).energy() > g.match(mark, from, to).energy()+brokenStopEnergy
}
