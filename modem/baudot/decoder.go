package baudot

import "markspace/modem"

// A Decoder turns codes into text. It starts in letters.
type Decoder struct {
	figures      table
	unshift      modem.Unshift
	autoLineFeed bool
	maxFigures   int

	inFigures  bool // by the last shift code
	afterSpace bool // in figures, with a space since the last shift or character
	unshifted  bool // in figures, but this group is taken for letters
	figureRun  int  // figures printed since the last shift
	lineFed    bool // a line feed was added, and the sender's own may still come
	habit      habit
}

// NewDecoder makes a Decoder that follows Alphabet, Unshift, AutoLineFeed and
// MaxFigures. The rate and the tones hint at what kind of sender to expect.
func NewDecoder(s modem.Settings) *Decoder {
	s = s.WithDefaults()
	return &Decoder{
		figures:      figuresIn(s.Alphabet),
		unshift:      s.Unshift,
		autoLineFeed: s.AutoLineFeed,
		maxFigures:   s.MaxFigures,
		habit:        newHabit(s),
	}
}

// Decode takes the next code and returns what it prints. Only the low five
// bits count.
//
// A caller that already has the codes that come next may show them as
// following, and must still decode each in its turn. They help
// [modem.UnshiftAuto] with a sender whose habits are not yet known.
func (d *Decoder) Decode(code byte, following ...byte) string {
	code %= codeCount
	d.habit.observe(code)
	switch code {
	case Letters, Figures:
		d.shift(code == Figures)
	case Space:
		d.afterSpace = d.inFigures
	case CarriageReturn, LineFeed:
		return d.endLine(code)
	}
	if !hasTwoMeanings(code) {
		return letters.text(code)
	}

	if d.afterSpace {
		d.unshifted = d.spaceUnshifts(following)
	}
	if d.maxFigures > 0 && d.figureRun >= d.maxFigures {
		d.shift(false)
	}
	d.afterSpace, d.lineFed = false, false
	if !d.inFigures || d.unshifted {
		return letters.text(code)
	}
	d.figureRun++
	return d.figures.text(code)
}

// Reset returns to letters and forgets the sender's habits, for when another
// station takes over.
func (d *Decoder) Reset() {
	d.shift(false)
	d.habit.forget()
}

func (d *Decoder) shift(toFigures bool) {
	d.inFigures, d.afterSpace, d.unshifted, d.figureRun = toFigures, false, false, 0
}

func (d *Decoder) spaceUnshifts(following []byte) bool {
	if d.unshift == modem.UnshiftAuto {
		return d.habit.meansLetters(following)
	}
	return d.unshift == modem.UnshiftOn
}

// endLine adds a line feed if asked to, but so that the usual CR LF and
// CR CR LF still make one new line.
func (d *Decoder) endLine(code byte) string {
	switch {
	case code == CarriageReturn && d.autoLineFeed && !d.lineFed:
		d.lineFed = true
		return "\r\n"
	case code == LineFeed && d.lineFed:
		d.lineFed = false
		return ""
	}
	return letters.text(code)
}
