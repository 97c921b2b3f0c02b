package convert

import (
	"markspace/internal/app/report"
	"markspace/modem"
)

// A collator keeps what radios decode side by side from one block, so that
// the report is the same whichever of them was the quicker.
type collator []heard

func newCollator(radios int) collator { return make(collator, radios) }

func (c collator) radio(number int) modem.Sink { return &c[number] }

// passTo empties the collator, while no radio is at work.
func (c collator) passTo(out *report.Writer) {
	for number, events := range c {
		for _, event := range events {
			if event.frame != nil {
				out.Radio(number).Frame(*event.frame)
			} else {
				out.Radio(number).Char(event.char)
			}
		}
		c[number] = events[:0]
	}
}

type heard []event

type event struct {
	char  modem.Char
	frame *modem.Frame
}

func (h *heard) Char(char modem.Char)    { *h = append(*h, event{char: char}) }
func (h *heard) Frame(frame modem.Frame) { *h = append(*h, event{frame: &frame}) }
