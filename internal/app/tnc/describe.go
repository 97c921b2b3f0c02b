package tnc

import (
	"fmt"
	"strings"

	"markspace/internal/audio"
	"markspace/internal/ax25/exchange"
	"markspace/internal/base/version"
	"markspace/internal/host/port"
	"markspace/modem"
)

// introduce says what the station listens to, and how it would transmit.
func (t *TNC) introduce() {
	for _, line := range t.describeRadio() {
		t.options.Logger.Info(line)
	}
}

// describe says how the whole station stands, a line for each part.
func (t *TNC) describe() []string {
	lines := t.describeRadio()
	for _, p := range t.Ports {
		lines = append(lines, p.describe())
	}
	for _, client := range port.Clients() {
		lines = append(lines, fmt.Sprintf("%s is connected to %s", client, client.Port))
	}
	for _, link := range t.links() {
		lines = append(lines, strings.TrimSuffix(fmt.Sprintf("link between %s and %s: %s via %s", link.Local, link.Remote, link.State, link.Path), " via "))
	}
	return lines
}

func (t *TNC) describeRadio() []string {
	return []string{
		fmt.Sprintf("version %s, %s", version.String(), t.describeMode()),
		"input: " + t.options.InputName,
		fmt.Sprintf("output: %s; PTT: %s", t.options.describeOutput(), t.options.describePTT()),
	}
}

func (t *TNC) links() []exchange.LinkState {
	if t.exchange == nil {
		return nil
	}
	return t.exchange.LinkStates()
}

func (p Port) describe() string { return fmt.Sprintf("%s port on %s", p.Protocol, p.Port) }

func (t *TNC) describeMode() string {
	return describeSettings(t.station.Settings(), t.options.TextOnly)
}

// describeSettings names the mode, and what else decides what is heard. A box
// has tones of its own, and finds the rest unless told.
func describeSettings(given modem.Settings, onBox bool) string {
	s := given.WithDefaults()
	if onBox {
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

// Describe says what the audio that spec names has turned out to be.
func (a *AudioInput) Describe(spec string) string {
	words := describeAudio(spec, "standard input")
	if a.source == nil { // a pipe tells nothing before its first bytes
		return words
	}
	if card := audio.CardOf(a.source); card != "" && !strings.HasSuffix(spec, ":"+card) {
		words += " (" + card + ")"
	}
	return fmt.Sprintf("%s at %d Hz", words, a.source.Rate())
}

// Describe says where the box is wired.
func (b *BoxInput) Describe() string {
	return fmt.Sprintf("FSK decoder on %s of %s", strings.ToUpper(string(b.options.Line)), b.options.Device)
}

func (o Options) describeOutput() string {
	switch {
	case o.FSK != "":
		return "FSK on " + o.FSK
	case o.Out != "":
		return describeAudio(o.Out, "standard output")
	}
	return "none, so it only receives"
}

func (o Options) describePTT() string {
	if o.PTT == "" || o.Out == "" && o.FSK == "" {
		return "none"
	}
	return o.PTT
}
