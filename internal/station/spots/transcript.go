package spots

import (
	"math"
	"slices"
	"strings"

	"markspace/modem"
)

const (
	// A signal's words are kept this long, and no more than about ten CQs of them.
	memorySeconds = 300
	maxWords      = 64

	// maxWordBytes is more than any call sign has, so a word cut to it is none.
	maxWordBytes = 20

	// A silence of pauseSeconds may be a change of sender. It is twice what
	// the longest character of PSK31 takes. Slow Morse gets two word gaps.
	pauseSeconds = 0.8
	pauseDots    = 14
)

// A word is what was copied between two spaces or pauses.
type word struct {
	text       string // in capitals
	form       form
	confidence float64 // of its worst character
	snr        float64 // dB, of its strongest: a run of dashes passes in part for noise
	startsLine bool
	pause      float64 // seconds of silence after it; zero if the sender went straight on

	// As of its last character.
	time, hz, wpm, baud float64
	mode                modem.Mode
}

func (w word) endsOver() bool { return w.pause > 0 }

// words are one signal's, the oldest first.
type words []word

// startsOver reports whether there was silence before a word.
func (ws words) startsOver(at int) bool { return at == 0 || ws[at-1].endsOver() }

// A transcript cuts one signal's characters into words.
type transcript struct {
	signal int
	words  words

	// open is the latest word. It joins the others once the pause after it is known.
	open            word
	spaced, newLine bool // what has come since its last character

	lastTime    float64 // at which the last character ended
	lastArrival float64 // and at which it was handed over, which may be much later
	speed       morseSpeed
}

// add reports whether the character has completed a word.
func (t *transcript) add(char modem.Char, hz, baud float64) (completed bool) {
	gap := char.Time - t.lastTime
	t.lastTime = char.Time
	isSpace := char.Text != "" && strings.TrimSpace(char.Text) == ""
	if t.isPause(gap, char.Mode, isSpace) {
		t.open.pause = max(t.open.pause, gap)
	}
	if isSpace {
		t.spaced, t.newLine = true, t.newLine || char.Text != " "
	}
	if isSpace || char.Text == "" { // a Baudot shift that was wrong shows in what follows it
		return false
	}

	if t.spaced || t.open.endsOver() || t.open.text == "" {
		completed = t.closeWord()
		t.open = word{confidence: 1, snr: math.Inf(-1), startsLine: t.newLine}
		t.spaced, t.newLine = false, false
	} else if char.Mode == modem.CW {
		t.speed.add(char.Text, gap)
	}
	t.extendWord(char, hz, baud)
	return completed
}

// isPause judges the time from the end of one character to the end of the next.
// In Morse that is silence only before a space, which ends as the next letter begins.
func (t *transcript) isPause(gap float64, mode modem.Mode, isSpace bool) bool {
	if mode == modem.CW {
		return isSpace && gap > max(pauseSeconds, pauseDots*t.speed.dotSeconds())
	}
	return gap > pauseSeconds
}

func (t *transcript) extendWord(char modem.Char, hz, baud float64) {
	w := &t.open
	if len(w.text) < maxWordBytes {
		w.text += strings.Map(capital, char.Text)
	}
	w.confidence, w.snr = min(w.confidence, char.Confidence), max(w.snr, char.SNR)
	if char.ParityError || char.FramingError {
		w.confidence = 0
	}
	w.time, w.hz, w.mode = char.Time, hz, char.Mode
	if char.Mode == modem.CW {
		w.wpm = t.speed.wpm()
	} else {
		w.baud = baud
	}
}

// capital leaves alone what is not ASCII, some of which has an ASCII capital.
func capital(letter rune) rune {
	if letter >= 'a' && letter <= 'z' {
		return letter - 'a' + 'A'
	}
	return letter
}

// endOver reports whether a word was still open.
func (t *transcript) endOver() (completed bool) {
	t.open.pause = math.Inf(1)
	return t.closeWord()
}

func (t *transcript) closeWord() (completed bool) {
	closed := t.open
	if t.open = (word{}); closed.text == "" {
		return false
	}
	closed.form = formOf(closed.text)
	t.words = append(t.words, closed)
	// Whole overs are forgotten, lest the tail of one be taken for the start of another.
	for len(t.words) > maxWords || closed.time-t.words[0].time > memorySeconds {
		end := slices.IndexFunc(t.words[:len(t.words)-1], word.endsOver)
		t.words = slices.Delete(t.words, 0, max(end, 0)+1)
	}
	return true
}
