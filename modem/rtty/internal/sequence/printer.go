package sequence

import (
	"math"

	"markspace/modem"
	"markspace/modem/baudot"
	"markspace/uart8250"
)

const (
	baudotBits = 5

	// foresight is the most characters that may bear on the shift of one before them.
	foresight = 6
)

// latin1 holds what each byte prints, made once so that printing allocates nothing.
var latin1 = func() (texts [256]string) {
	for code := range texts {
		texts[code] = string(rune(code))
	}
	return texts
}()

// A printer turns the characters of a path into events.
type printer struct {
	settings  modem.Settings
	format    uart8250.Format
	decoder   *baudot.Decoder
	mender    mender
	following []byte
	last      modem.Char
	absent    float64 // seconds without any signal since the last character
}

func newPrinter(s modem.Settings) printer {
	return printer{settings: s, format: uart8250.FormatOf(s), decoder: baudot.NewDecoder(s)}
}

// noticeNewStation forgets the last sender's shift and habits, if a character
// comes after a long gap, or after a short one on other tones.
func (p *printer) noticeNewStation(char modem.Char) {
	const shortGap, otherTonesPerBaud = 0.3, 0.15 // seconds; share of the rate
	gap := char.Time - p.last.Time - float64(p.format.StopIndex()+1)/p.settings.Baud
	moved := math.Abs(char.MarkHz-p.last.MarkHz) > otherTonesPerBaud*p.settings.Baud
	if gap > shortGap && moved || p.absent > memorySeconds {
		p.decoder.Reset()
		p.mender = mender{}
	}
	p.last, p.absent = char, 0
}

func (p *printer) print(r *reading, index int, out modem.Sink) {
	c := r.path.chars[index]
	got := p.format.Unpack(c.word)
	doubts := newDoubts(r, index)
	char := modem.Char{
		Time:         r.charEnd(c),
		Mode:         p.settings.Mode,
		Code:         got.Code,
		ParityError:  got.ParityError,
		FramingError: r.grid.stopIsBroken(r.stopOf(c)),
		SNR:          r.snr(),
		MarkHz:       r.toneHz(mark),
		SpaceHz:      r.toneHz(space),
	}
	runnerUp, margin, confidence := doubts.weighFlips()
	char.Confidence = confidence

	if p.settings.Bits == baudotBits {
		p.noticeNewStation(char)
		p.lookAhead(r.path.chars[index+1:])
		char.Code = p.mender.choose([]candidate{
			{got.Code, 0},
			{p.format.Unpack(runnerUp).Code, -margin},
			{baudot.Figures, doubts.oddsOf(p.format.Pack(baudot.Figures))},
			{baudot.Letters, doubts.oddsOf(p.format.Pack(baudot.Letters))},
		}, p.following)
		char.Text = p.decoder.Decode(char.Code, p.following...)
	} else {
		char.Text = latin1[char.Code]
	}
	out.Char(char)
}

func (p *printer) lookAhead(chars []char) {
	p.following = p.following[:0]
	for _, c := range chars[:min(len(chars), foresight)] {
		p.following = append(p.following, p.format.Unpack(c.word).Code)
	}
}

// doubts weighs other readings of one character of a path, with the
// characters around it as they are, since they bear witness by their phase.
type doubts struct {
	*reading
	char       char
	model      model
	around     []piece
	likelihood float32
}

func newDoubts(r *reading, index int) doubts {
	const before, after = 2, 1 // characters
	perChar := r.stopIndex + 1
	c := r.path.chars[index]
	d := doubts{reading: r, char: c, model: newModel(&r.sender)}
	d.around = r.pieces[max(0, c.piece-before*perChar):min(len(r.pieces), c.piece+(1+after)*perChar)]
	d.likelihood = d.model.replay(d.around)
	return d
}

// oddsOf is the logarithm of how much likelier another word is than the character's.
func (d *doubts) oddsOf(word uint16) float64 {
	d.recut(d.char, word)
	likelihood := d.model.replay(d.around)
	d.recut(d.char, d.char.word)
	return float64(likelihood - d.likelihood)
}

// weighFlips tries each bit the other way. It returns the likeliest such word,
// the log-odds by which it loses, and the chance that no bit is wrong.
func (d *doubts) weighFlips() (runnerUp uint16, margin, confidence float64) {
	margin, total := math.Inf(1), 1.0
	for index := 1; index < d.stopIndex; index++ {
		word := d.char.word ^ 1<<index
		odds := d.oddsOf(word)
		total += math.Exp(odds)
		if -odds < margin {
			runnerUp, margin = word, -odds
		}
	}
	return runnerUp, margin, 1 / total
}
