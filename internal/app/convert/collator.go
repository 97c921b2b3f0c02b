package convert

import (
	"markspace/internal/app/report"
	"markspace/internal/station/skim"
	"markspace/modem"
)

// A collator keeps what radios decode side by side from one block, so that
// the report is the same whichever of them was the quicker.
type collator []heard

func (c collator) radio(number int) modem.Sink { return &c[number] }

// passTo empties the collator, while no radio is at work.
func (c collator) passTo(out *report.Writer) {
	for number, events := range c {
		for _, event := range events {
			switch {
			case event.report != nil:
				out.Report(number, *event.report)
			case event.frame != nil:
				out.Radio(number).Frame(*event.frame)
			case event.char.Signal == 0: // else it is for terminals, and there is a report of it
				out.Radio(number).Char(event.char)
			}
		}
		c[number] = events[:0]
	}
}

type heard []event

type event struct {
	char   modem.Char
	frame  *modem.Frame
	report *skim.Report
}

func (h *heard) Char(char modem.Char)      { *h = append(*h, event{char: char}) }
func (h *heard) Frame(frame modem.Frame)   { *h = append(*h, event{frame: &frame}) }
func (h *heard) Report(report skim.Report) { *h = append(*h, event{report: &report}) }
