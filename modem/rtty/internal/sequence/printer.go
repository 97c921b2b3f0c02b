package sequence

import (
	"math"

	"markspace/internal/base/latin1"
	"markspace/modem"
	"markspace/modem/baudot"
	"markspace/uart8250"
)

// foresight is the most characters that may bear on the shift of one before them.
const foresight = 6

// A printer turns the characters of a path into events.
type printer struct {
	settings       modem.Settings
	format         uart8250.Format
	decoder        *baudot.Decoder
	shiftCorrector shiftCorrector
	following      []byte
	last           modem.Char
	absent         float64 // seconds without any signal since the last character
}

func newPrinter(s modem.Settings) printer {
	return printer{
		settings: s, format: uart8250.FormatOf(s), decoder: baudot.NewDecoder(s),
		following: make([]byte, 0, foresight),
	}
}

// noticeNewStation forgets the last sender's shift and habits, if a character
// comes after a long gap, or after a short one on other tones.
func (p *printer) noticeNewStation(char modem.Char) {
	const shortGap, otherTonesPerBaud = 0.3, 0.15 // seconds; share of the rate
	gap := char.Time - p.last.Time - float64(p.format.StopIndex()+1)/p.settings.Baud
	moved := math.Abs(char.MarkHz-p.last.MarkHz) > otherTonesPerBaud*p.settings.Baud
	if gap > shortGap && moved || p.absent > memorySeconds {
		p.decoder.Reset()
		p.shiftCorrector = shiftCorrector{}
	}
	p.last, p.absent = char, 0
}

func (p *printer) print(soft *softDecision, following []char, out modem.Sink) {
	r, c, best, runnerUp := soft.reading, soft.char, soft.best, soft.runnerUp
	got := p.format.Unpack(best.word)
	char := modem.Char{
		Time:         r.charEnd(c),
		Mode:         p.settings.Mode,
		Code:         got.Code,
		Text:         latin1.Text[got.Code],
		Confidence:   soft.confidence,
		ParityError:  got.ParityError,
		FramingError: r.grid.stopIsBroken(r.stopOf(c)),
		SNR:          r.snr(),
		MarkHz:       r.toneHz(mark),
		SpaceHz:      r.toneHz(space),
	}
	if p.settings.Bits == baudot.Bits {
		p.noticeNewStation(char)
		p.lookAhead(following)
		char.Code = p.shiftCorrector.choose([]candidate{
			{got.Code, best.odds},
			{p.format.Unpack(runnerUp.word).Code, runnerUp.odds},
			{baudot.Figures, soft.oddsOf(p.format.Pack(baudot.Figures))},
			{baudot.Letters, soft.oddsOf(p.format.Pack(baudot.Letters))},
		}, p.following)
		char.Text = p.decoder.Decode(char.Code, p.following...)
	}
	out.Char(char)
}

func (p *printer) lookAhead(chars []char) {
	p.following = p.following[:0]
	for _, c := range chars[:min(len(chars), foresight)] {
		p.following = append(p.following, p.format.Unpack(c.word).Code)
	}
}
