package tnc

import (
	"fmt"
	"strings"

	"markspace/hw"
	"markspace/internal/audio"
	"markspace/internal/base/version"
	"markspace/internal/host/port"
	"markspace/modem"
)

// describe says how the whole station stands, a line for each part.
func (t *TNC) describe() []string {
	lines := t.describeRadios()
	for _, p := range t.Ports {
		lines = append(lines, t.describePort(p))
	}
	for _, client := range port.Clients() {
		lines = append(lines, fmt.Sprintf("%s is connected to %s", client, client.Port))
	}
	for _, r := range t.radios {
		for _, link := range r.running.LinkStates() {
			line := fmt.Sprintf("%slink between %s and %s: %s via %s", t.label(r), link.Local, link.Remote, link.State, link.Path)
			lines = append(lines, strings.TrimSuffix(line, " via "))
		}
	}
	return lines
}

// describeRadios says what each listens to, and how it would transmit.
func (t *TNC) describeRadios() []string {
	lines := []string{"version " + version.String()}
	for _, r := range t.radios {
		if t.options.hasSeveral() {
			lines = append(lines, t.label(r)+r.describeMode())
		} else {
			lines[0] += ", " + r.describeMode()
		}
		lines = append(lines, t.label(r)+"input: "+r.inputName,
			fmt.Sprintf("%soutput: %s; PTT: %s", t.label(r), t.options.describeOutput(r.options), r.options.describePTT()))
		if services := r.describeAPRS(); services != "" {
			lines = append(lines, t.label(r)+services)
		}
	}
	return lines
}

// label is what the radio's logger puts in front of a message.
func (t *TNC) label(r *radio) string {
	if !t.options.hasSeveral() {
		return ""
	}
	return fmt.Sprintf("radio %d: ", r.number)
}

func (t *TNC) describePort(p Port) string {
	words := fmt.Sprintf("%s port on %s", p.Protocol, p.Port)
	if p.Protocol.servesAll() {
		return words
	}
	return t.label(p.radio) + words
}

func (r *radio) describeMode() string {
	if r.options.skims() {
		return describeSettings(r.running.Settings(), true) + ", all signals"
	}
	return describeSettings(r.running.Settings(), r.options.IsBox)
}

// describeSettings names the mode, and what else decides what is heard. A box
// and a skimmer need no tones, and find the rest unless told.
func describeSettings(given modem.Settings, searches bool) string {
	s := given.WithDefaults()
	if searches {
		s = modem.Settings{Mode: s.Mode, Baud: given.Baud, Bits: given.Bits, Parity: given.Parity}
	}
	words := "mode " + string(s.Mode)
	add := func(wanted bool, format string, values ...any) {
		if wanted {
			words += ", " + fmt.Sprintf(format, values...)
		}
	}
	add(s.Baud != 0, "%.5g Bd", s.Baud)
	add(s.MarkHz != 0, "mark %.0f Hz", s.MarkHz)
	add(s.SpaceHz != 0, "space %.0f Hz", s.SpaceHz)
	add(s.ToneHz != 0, "tone %.0f Hz", s.ToneHz)
	add(s.WPM != 0, "%g wpm", s.WPM)
	add(s.Bits != 0, "%d bits", s.Bits)
	add(s.Parity != "" && s.Parity != modem.NoParity, "%s parity", s.Parity)
	add(given.Reverse, "reversed")
	add(given.Design != "" && given.Design != modem.Best, "%s receiver", given.Design)
	add(given.NoSquelch, "squelch off")
	add(given.NoAFC, "AFC off")
	add(given.NoRepair, "repair off")
	return words
}

// describeAudio puts a value of --in or --out into words.
func describeAudio(spec, stream string) string {
	switch spec {
	case "-":
		return stream
	case "", "device:":
		return "the default sound card"
	}
	return spec
}

// describe says what audio that is open has turned out to be.
func (a *audioInput) describe() string {
	words := describeAudio(a.feed.spec, "standard input")
	if a.feed.simulated != nil {
		return words
	}
	if card := audio.CardOf(a.feed.source); card != "" && !strings.HasSuffix(a.feed.spec, ":"+card) {
		words += " (" + card + ")"
	}
	if a.radio.options.isIQ() {
		return words + ", " + a.radio.describeChannel()
	}
	return fmt.Sprintf("%s at %d Hz", words, a.source.Rate())
}

func describeBox(options hw.BoxOptions) string {
	return fmt.Sprintf("FSK decoder on %s of %s", strings.ToUpper(string(options.Line)), options.Device)
}

func (o Options) describeOutput(radio RadioOptions) string {
	switch side := o.routeOf(radio).side; {
	case !radio.transmits():
		return "none, so it only receives"
	case radio.FSK != "":
		return "FSK on " + radio.FSK
	case side != bothSides:
		return fmt.Sprintf("%s (%s)", describeAudio(radio.Out, "standard output"), sides[side])
	}
	return describeAudio(radio.Out, "standard output")
}

func (r RadioOptions) describePTT() string {
	if r.PTT == "" || !r.transmits() {
		return "none"
	}
	return r.PTT
}
