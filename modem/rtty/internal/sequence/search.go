package sequence

import (
	"math"
	"unicode"

	"markspace/modem"
	"markspace/uart8250"
)

// Scores and costs are natural logarithms of likelihood and of probability.
const (
	bitCost     = math.Ln2
	parityCost  = 3    // mends a doubtful bit, and leaves a clear error to be marked
	resumeCost  = 2.5  // a pause ends at any one step
	waitingCost = 0.02 // a pause goes on for a step

	// A transmission costs much more than noise can earn by chance. Most is
	// charged at its end, or it would be pruned before it could prove itself.
	beginCost, endCost = 5, 13

	breakInCost = 5

	// binaryCost favours text in ASCII. Digits can be framed in a second way
	// that fits every start and stop bit, but gives control codes.
	binaryCost = 1.5

	// shortestStop, in steps, is one bit less some room for a fast sender.
	shortestStop = stepsPerBit - 2
)

// A place is what a hypothesis expects next. Places in between count the bits
// of a character that have been heard.
const (
	placeStart   = 0  // a start bit, on the beat
	placePausing = 11 // more mark, or a start bit at any time
	places       = 12
)

// brokenStart is the start of a character whose first bits were missed.
const brokenStart = -1

// A hypothesis is one reading of the excerpt up to some step.
type hypothesis struct {
	score  float32
	belief belief
	trail  int32  // its last event
	start  int32  // the step at which its character began
	word   uint16 // that character's bits so far
	place  uint8
	recent uint8 // the last data bits, the latest lowest
	paused bool  // the character followed a pause
}

// A search finds the likeliest chain of characters, pauses and absences in a
// grid. It is a Viterbi search in which every survivor tracks the tones by
// itself, so that a wrong bit is also paid for by the phase of those after it.
type search struct {
	stopIndex    int
	wordCosts    []float32
	absenceModel absenceModel

	grid     *grid
	model    model
	rhythm   rhythm
	frontier frontier
	absence  []float32 // running score of there being no signal
	events   []event
	absent   hypothesis // the best that has no signal at this step
}

func newSearch(s modem.Settings) *search {
	format := uart8250.FormatOf(s)
	return &search{stopIndex: format.StopIndex(), wordCosts: wordCosts(format), absenceModel: newAbsenceModel(s)}
}

// wordCosts lists what each word of bits costs beyond the bits themselves.
func wordCosts(format uart8250.Format) []float32 {
	costs := make([]float32, 1<<format.StopIndex())
	for word := range costs {
		char := format.Unpack(uint16(word))
		if char.ParityError {
			costs[word] += parityCost
		}
		if code := rune(char.Code); format.Bits >= 7 && (code > '~' || !unicode.IsPrint(code) && !unicode.IsSpace(code)) {
			costs[word] += binaryCost
		}
	}
	return costs
}

// run fills in a reading's path from its grid.
func (s *search) run(r *reading, effort effort) {
	s.grid, s.model, s.rhythm = &r.grid, newModel(&r.sender), newRhythm(&r.timing)
	s.absence = s.absenceModel.score(s.absence, s.grid)
	s.frontier.reset(s.grid.steps+overhang, effort)
	s.events = append(s.events[:0], event{kind: eventNone})
	s.absent = hypothesis{}
	if r.excerpt.joined {
		s.join()
	}

	for step := range s.grid.steps {
		bar := max(s.frontier.best[step], s.absent.score) - effort.beamWidth
		if s.absent.score-beginCost > bar {
			s.begin(step)
			s.breakIn(step)
		}
		waiting := s.frontier.at(step)
		for i := range waiting {
			if waiting[i].score > bar {
				s.extend(&waiting[i], step)
			}
		}
		s.frontier.clear(step)
	}
	s.traceBack(&r.path)
}

// join picks up a transmission that is already running.
func (s *search) join() {
	h := hypothesis{belief: s.model.ignorance(), place: placePausing}
	h.trail = s.log(event{kind: eventBegin})
	s.frontier.offer(&h, 0, 0)
	s.absent.score = -beginCost - endCost
}

// begin lets a transmission begin, with a bit of mark.
func (s *search) begin(step int) {
	h := hypothesis{score: s.absent.score - beginCost, belief: s.model.ignorance(), place: placePausing}
	h.trail = s.log(event{kind: eventBegin, before: s.absent.trail, step: int32(step), score: h.score})
	s.hear(&h, markBit, mark, step, step+stepsPerBit)
	s.frontier.offer(&h, step, step+stepsPerBit)
}

// breakIn lets a transmission begin within a character, as it does when a
// recording starts. Only a sudden loud signal needs that: otherwise a wrong
// framing that covers all of it could beat the right one that leaves some out.
func (s *search) breakIn(step int) {
	const suddenRise = 4
	next, last := s.absence[step+stepsPerBit]-s.absence[step], s.absence[step]-s.absence[max(0, step-stepsPerBit)]
	if next < 2*last+suddenRise {
		return
	}
	h := hypothesis{score: s.absent.score - beginCost - breakInCost, belief: s.model.ignorance(), start: brokenStart}
	h.trail = s.absent.trail
	for place := 1; place <= s.stopIndex; place++ {
		h.place = uint8(place)
		s.frontier.offer(&h, step, step)
	}
	h.place, h.start = placePausing, 0
	h.trail = s.log(event{kind: eventBegin, before: h.trail, step: int32(step), score: h.score})
	s.frontier.offer(&h, step, step)
}

func (s *search) extend(h *hypothesis, step int) {
	switch int(h.place) {
	case placeStart:
		s.startChar(*h, step)
	case placePausing:
		s.endTransmission(h, step)
		s.wait(*h, step)
		h.score -= resumeCost
		s.startChar(*h, step)
	case s.stopIndex:
		s.stopChar(h, step)
	default:
		s.takeBit(*h, step, space)
		s.takeBit(*h, step, mark)
	}
}

// hear scores a span, against the best that noise alone could do with it.
func (s *search) hear(h *hypothesis, kind span, before tone, from, to int) {
	heard := s.grid.match(kind.tone(), from, to)
	h.score += s.model.hear(&h.belief, kind, before, heard) - (s.absence[to] - s.absence[from])
}

func (s *search) startChar(h hypothesis, step int) {
	h.start, h.word, h.paused, h.place = int32(step), 0, h.place == placePausing, 1
	s.hear(&h, spaceBit, mark, step, step+stepsPerBit)
	s.frontier.offer(&h, step, step+stepsPerBit)
}

func (s *search) takeBit(h hypothesis, step int, bit tone) {
	s.hear(&h, span(bit), h.lastBit(), step, step+stepsPerBit)
	h.score -= bitCost
	h.word |= uint16(bit) << h.place
	h.recent = h.recent<<1 | bit
	h.place++
	s.frontier.offer(&h, step, step+stepsPerBit)
}

func (h *hypothesis) lastBit() tone { return tone(h.word >> (h.place - 1) & 1) }

// stopChar ends a character with the sender's usual stop, give or take a step,
// or with a pause.
func (s *search) stopChar(h *hypothesis, step int) {
	if h.start == brokenStart {
		h.trail = s.log(event{kind: eventBegin, before: h.trail, step: int32(step), score: h.score})
	} else {
		h.score -= s.wordCosts[h.word]
		h.trail = s.log(event{kind: eventChar, before: h.trail, step: h.start, word: h.word, paused: h.paused})
	}

	for _, stop := range s.rhythm.stops {
		next := *h
		s.hear(&next, stopBit, h.lastBit(), step, step+stop.steps)
		next.score -= stop.cost
		next.place = placeStart
		s.frontier.offer(&next, step, step+stop.steps)
	}

	s.hear(h, markBit, h.lastBit(), step, step+shortestStop)
	s.model.pause(&h.belief)
	h.score -= s.rhythm.pauseCost
	h.place = placePausing
	s.frontier.offer(h, step, step+shortestStop)
}

func (s *search) wait(h hypothesis, step int) {
	s.hear(&h, pauseStep, mark, step, step+1)
	h.score -= waitingCost
	s.frontier.offer(&h, step, step+1)
}

func (s *search) endTransmission(h *hypothesis, step int) {
	if score := h.score - endCost; score > s.absent.score {
		s.absent.score = score
		s.absent.trail = s.log(event{kind: eventEnd, before: h.trail, step: int32(step), score: h.score})
	}
}
