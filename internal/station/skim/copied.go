package skim

import (
	"cmp"
	"strings"

	"markspace/internal/station/modes"
	"markspace/internal/station/spots"
	"markspace/modem"
	"markspace/modem/identify"
)

// copied is the Skimmer's Sink. It hands each character to all that want it.
type copied struct{ *Receiver }

func (c copied) Frame(frame modem.Frame) {
	frame.Time, _ = c.clock.inputTime(frame.Time)
	c.out.Frame(frame)
}

func (c copied) Char(char modem.Char) {
	var cutOff bool
	char.Signal += c.numberBase
	if char.Time, cutOff = c.clock.inputTime(char.Time); cutOff && strings.TrimSpace(char.Text) != "" {
		return
	}
	t := c.find(char.Signal)
	if t == nil { // it has returned after we had forgotten it
		t = c.enter(identify.Signal{Number: char.Signal - c.numberBase, Settings: modem.Settings{Mode: char.Mode}})
	}
	t.Settings.Mode, t.ToneHz = char.Mode, cmp.Or(char.MarkHz, t.ToneHz)
	t.Hz = c.band.ZeroHz + t.ToneHz
	if c.followPick(t); t == c.picked {
		c.out.Char(char)
	}
	if printed := t.remember(char); printed != "" {
		c.out.Report(Report{Char: &Char{Char: char, Printed: printed, Hz: t.Hz}, OnAir: c.band.OnAir})
		c.addToLine(t, printed, char.Time)
	}
	c.announce(c.spotter.Char(char, t.Hz, modes.Of(char.Mode).Baud(t.Settings)))
}

func (r *Receiver) announce(found []spots.Spot) {
	for _, spot := range found {
		r.spotted++
		r.out.Report(Report{Spot: &spot, OnAir: r.band.OnAir})
	}
}
