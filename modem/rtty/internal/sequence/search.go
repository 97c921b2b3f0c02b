package sequence

import (
	"math"
	"unicode"

	"markspace/internal/base/pool"
	"markspace/modem"
	"markspace/uart8250"
)

const (
	bitCost     = math.Ln2 // either bit is as likely as the other
	parityCost  = 3        // 1 in 20: mends a doubtful bit, and leaves a clear error to be marked
	resumeCost  = 2.5      // a pause ends at any one step, 1 time in 12
	waitingCost = 0.02     // a pause goes on for a step, so it lasts some six bits

	// binaryCost favours text in ASCII. Digits can be framed in a second way
	// that fits every start and stop bit, but gives control codes.
	binaryCost = 1.5

	// fadingMargin makes the search expect more fading than was fitted. A fit to
	// its own decisions flatters the path, and too much trust costs more than too little.
	// Flat from 0 to 1.
	fadingMargin = 0.5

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

// A hypothesis is one reading of the window up to some step.
type hypothesis struct {
	score   float32
	channel channelEstimate
	trail   int32  // its last event
	start   int32  // the step at which its character began
	word    uint16 // that character's bits so far
	place   uint8
	recent  uint8 // the last data bits, the latest lowest
	paused  bool  // the character followed a pause
}

// A search finds the likeliest chain of characters, pauses and absences in a
// grid. It is a Viterbi search in which every survivor tracks the tones by
// itself, so that a wrong bit is also paid for by the phase of those after it.
type search struct {
	stopIndex  int
	wordCosts  []float32
	noiseModel noiseModel

	grid       *grid
	model      channelModel
	stopPrior  stopPrior
	*workspace            // while it runs
	noSignal   hypothesis // the best that has no signal at this step
}

// A workspace would be half of a receiver's memory, so all share a few.
type workspace struct {
	survivors  survivors
	noiseScore []float32 // running score of there being no signal
	events     []event
}

var workspaces = pool.Pool[*workspace]{New: func() *workspace {
	const steps, eventsPerStep = 1200, 12 // ample at 45.45 Bd; the lists grow if need be
	return &workspace{
		survivors:  survivors{best: make([]float32, 0, steps)},
		noiseScore: make([]float32, 0, steps), events: make([]event, 0, eventsPerStep*steps),
	}
}}

func newSearch(s modem.Settings) *search {
	format := uart8250.FormatOf(s)
	return &search{stopIndex: format.StopIndex(), wordCosts: wordCosts(format), noiseModel: newNoiseModel(s)}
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
func (s *search) run(r *reading, beam beam) {
	s.workspace = workspaces.Take()
	defer workspaces.GiveBack(s.workspace)

	wary := r.sender
	wary.logFading += fadingMargin
	s.grid, s.model, s.stopPrior = &r.grid, newChannelModel(&wary), newStopPrior(&r.timing)
	s.noiseScore = s.noiseModel.score(s.noiseScore, s.grid)
	s.survivors.reset(s.grid.steps+overhang, beam)
	s.events = append(s.events[:0], event{kind: eventNone})
	s.noSignal = hypothesis{}
	if r.window.joined {
		s.join()
	}

	for step := range s.grid.steps {
		bar := max(s.survivors.best[step], s.noSignal.score) - beam.width
		if s.noSignal.score-beginCost > bar {
			s.begin(step)
		}
		waiting := s.survivors.at(step)
		for i := range waiting {
			if waiting[i].score > bar {
				s.extend(&waiting[i], step)
			}
		}
		s.survivors.clear(step)
	}
	s.traceBack(&r.path, r.printed > 0)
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

// scoreSpan scores a span, against the best that noise alone could do with it.
func (s *search) scoreSpan(h *hypothesis, kind span, before tone, from, to int) {
	heard := s.grid.match(kind.tone(), from, to)
	h.score += s.model.update(&h.channel, kind, before, heard) - (s.noiseScore[to] - s.noiseScore[from])
}

func (s *search) startChar(h hypothesis, step int) {
	h.paused = h.place == placePausing || h.start == brokenStart
	h.start, h.word, h.place = int32(step), 0, 1
	s.scoreSpan(&h, spaceBit, mark, step, step+stepsPerBit)
	s.survivors.offer(&h, step, step+stepsPerBit)
}

func (s *search) takeBit(h hypothesis, step int, bit tone) {
	s.scoreSpan(&h, span(bit), h.lastBit(), step, step+stepsPerBit)
	h.score -= bitCost
	h.word |= uint16(bit) << h.place
	h.recent = h.recent<<1 | bit
	h.place++
	s.survivors.offer(&h, step, step+stepsPerBit)
}

func (h *hypothesis) lastBit() tone { return tone(h.word >> (h.place - 1) & 1) }

// stopChar ends a character with the sender's usual stop, give or take a step,
// or with a pause.
func (s *search) stopChar(h *hypothesis, step int) {
	if h.start != brokenStart {
		h.score -= s.wordCosts[h.word]
		h.trail = s.log(event{kind: eventChar, before: h.trail, step: h.start, word: h.word, paused: h.paused})
		if s.grid.stopIsBroken(step) {
			lost := *h
			lost.score -= lostBeatCost
			s.loseFraming(lost, step)
		}
	} else if e := s.events[h.trail]; e.kind == eventBegin {
		e.step = int32(step) // the transmission can be followed only from here
		h.trail = s.log(e)
	}

	for _, stop := range s.stopPrior.stops {
		next := *h
		s.scoreSpan(&next, stopBit, h.lastBit(), step, step+stop.steps)
		next.score -= stop.cost
		next.place = placeStart
		s.survivors.offer(&next, step, step+stop.steps)
	}

	s.scoreSpan(h, markBit, h.lastBit(), step, step+shortestStop)
	s.model.pause(&h.channel)
	h.score -= s.stopPrior.pauseCost
	h.place = placePausing
	s.survivors.offer(h, step, step+shortestStop)
}

func (s *search) wait(h hypothesis, step int) {
	s.scoreSpan(&h, pauseStep, mark, step, step+1)
	h.score -= waitingCost
	s.survivors.offer(&h, step, step+1)
}
