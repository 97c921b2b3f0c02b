package xmlrpc

import (
	"math"
	"slices"

	"markspace/internal/station"
	"markspace/internal/station/printer"
	"markspace/internal/station/skim"
)

// keptBytes of text are half a day of RTTY, and minutes of a full band.
const keptBytes = 256 << 10

// A page is the latest of some text. Positions count from its very beginning,
// so those that a logger holds stay good when the oldest is forgotten.
type page struct {
	printer   printer.Printer
	text      []byte
	forgotten int
	wasSent   bool // the last event
}

func (p *page) print(event station.Event) {
	if event.Sent != p.wasSent { // or our call sign and the other station's would run together
		p.text, p.wasSent = p.printer.EndLine(p.text), event.Sent
	}
	if event.Frame != nil {
		p.text = p.printer.Frame(p.text, *event.Frame)
	} else {
		p.text = p.printer.Char(p.text, *event.Char)
	}
	if excess := len(p.text) - keptBytes; excess > 0 {
		p.text, p.forgotten = p.text[excess:], p.forgotten+excess
	}
	if p.forgotten > math.MaxInt32-2*keptBytes { // XML-RPC's int would overflow, so start again
		p.take()
	}
}

func (p *page) length() int { return p.forgotten + len(p.text) }

// part gives what is still kept of a range. A negative count means all the rest.
func (p *page) part(start, count int) []byte {
	start = min(max(start, 0), p.length())
	if count < 0 || count > p.length()-start {
		count = p.length() - start
	}
	return slices.Clone(p.text[max(0, start-p.forgotten):max(0, start+count-p.forgotten)])
}

// take returns the text and empties the page.
func (p *page) take() (text []byte) {
	text, p.text, p.forgotten = p.text, nil, 0
	return text
}

// A screen keeps the traffic for each of the ways in which loggers ask for it.
type screen struct {
	radio             *station.Radio
	window            page // as fldigi's shows both directions, until it is cleared
	heard, sent, both page // since each was last asked for
}

// newScreen starts the window with a line end, as Tlf skips the first text in an empty one.
func newScreen(radio *station.Radio) screen {
	return screen{radio: radio, window: page{text: []byte("\n")}}
}

func (s *screen) show(event station.Event) {
	switch {
	case event.Sent:
		s.sent.print(event)
	case (event.Frame != nil || skim.IsLine(*event.Char)) && s.radio.IsPicking():
		return // as on a text port, the picked signal comes alone
	default:
		s.heard.print(event)
	}
	s.window.print(event)
	s.both.print(event)
}

func (s *screen) methods() methods {
	return methods{
		"text.get_rx_length": getter("The number of bytes that the receive window has been given.", s.window.length),
		"text.get_rx": {"6:ii", "The bytes of the receive window, by start and length.", func(params []any) (any, error) {
			return s.window.part(params[0].(int), params[1].(int)), nil
		}},
		"text.clear_rx": action("Empties the receive window.", func() { s.window.take() }),
		"rx.get_data":   getter("What has been received since this was last called.", s.heard.take),
		"tx.get_data":   getter("What has been sent since this was last called.", s.sent.take),
		"rxtx.get_data": getter("What has been received and sent since this was last called.", s.both.take),
	}
}
