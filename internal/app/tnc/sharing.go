package tnc

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"markspace/internal/app/config"
	"markspace/internal/audio"
)

// Radios share what they name alike: an input, an output, a PTT. This file
// works out who shares what, and refuses what could key one rig and play into another.

// sides names the channels of a stereo card, in their order.
var sides = []string{"left", "right"}

const bothSides = -1

func (r RadioOptions) side() int { return slices.Index(sides, config.Word(r.Channel)) }

// inputID is the same for radios that listen to the same audio, and empty for a box.
func (r RadioOptions) inputID() string {
	if r.IsBox {
		return ""
	}
	return audioID(cmp.Or(r.In, "device:"))
}

// outputID is the same for radios that send to the same place, and empty for one that only receives.
func (r RadioOptions) outputID() string {
	if r.Out != "" {
		return audioID(r.Out)
	}
	return lineID(r.FSK)
}

func audioID(spec string) string {
	if strings.EqualFold(spec, "device:default") {
		return "device:"
	} else if audio.IsCard(spec) {
		return strings.ToLower(spec)
	}
	return realPath(spec)
}

// lineID is the same for all the ways to write one PTT or keying line, and empty for none.
func lineID(spec string) string {
	kind, place, _ := strings.Cut(strings.TrimPrefix(strings.TrimSpace(spec), "!"), ":")
	switch kind = config.Word(kind); kind {
	case "", "vox":
		return ""
	case "rigctld":
		return kind + ":" + strings.Replace(strings.TrimSuffix(config.Word(place), ":data"), "localhost", "127.0.0.1", 1)
	case "cm108":
		place = strings.TrimSuffix(place, ":3") // the usual pin
	}
	return kind + ":" + realPath(place)
}

// realPath sees through links, such as those in /dev/serial/by-id.
func realPath(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	} else if folder, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
		path = filepath.Join(folder, filepath.Base(path)) // as it will be once the file is made
	}
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path
}

// usesBothSides reports whether one radio has the left of an input or output, and another the right.
func (o Options) usesBothSides(id string, idOf func(RadioOptions) string) bool {
	has := func(side int) bool {
		return o.anyRadio(func(r RadioOptions) bool { return idOf(r) == id && r.side() == side })
	}
	return id != "" && has(0) && has(1)
}

func (o Options) checkSharedInputs() error {
	for number, radio := range o.Radios {
		for other, earlier := range o.Radios[:number] {
			pair := fmt.Sprintf("radios %d and %d share %s", other, number, describeAudio(radio.In, "standard input"))
			switch {
			case radio.IsBox || radio.inputID() != earlier.inputID():
			case radio.Rate != 0 && earlier.Rate != 0 && radio.Rate != earlier.Rate:
				return radio.Origin.Blame("rate", fmt.Errorf("%s, which cannot run at both %d and %d Hz; give them one rate", pair, earlier.Rate, radio.Rate))
			case radio.isIQ() || earlier.isIQ():
				if err := checkSharedIQ(earlier, radio, pair); err != nil {
					return err
				}
			case (radio.side() == bothSides) != (earlier.side() == bothSides):
				return radio.Origin.Blame("channel", fmt.Errorf(`%s, but only one names its channel; give each "left" or "right"`, pair))
			}
		}
	}
	return nil
}

// A route is the way from a radio to its rig: an output, or one side of it.
type route struct {
	outputID string
	side     int
}

// routeOf keeps a radio to its side of an output if there is another rig on the
// other side, even one that only receives.
func (o Options) routeOf(radio RadioOptions) route {
	if o.sendsInStereo(radio) {
		return route{radio.outputID(), radio.side()}
	}
	return route{radio.outputID(), bothSides}
}

func (o Options) sendsInStereo(radio RadioOptions) bool {
	id := radio.outputID()
	return radio.Out != "" && o.usesBothSides(id, RadioOptions.outputID) || audio.IsCard(radio.Out) && o.usesBothSides(id, RadioOptions.inputID)
}

func (o Options) checkSharedRigs() error {
	for number, radio := range o.Radios {
		if o.sendsInStereo(radio) && radio.side() == bothSides {
			err := fmt.Errorf(`radio %d sends to %s, which has a rig on each side; give it channel = "left" or "right"`, number, radio.Out)
			return radio.Origin.Blame("channel", err)
		}
		for other, earlier := range o.Radios[:number] {
			switch {
			case lineID(radio.PTT) == "" || lineID(radio.PTT) != lineID(earlier.PTT):
			case radio.invertsPTT() != earlier.invertsPTT():
				return radio.Origin.Blame("ptt", fmt.Errorf(
					"radios %d and %d have the same PTT, but only one inverts it, which would key the rig at rest; write it alike in both", other, number))
			case radio.transmits() && earlier.transmits() && o.routeOf(radio) != o.routeOf(earlier):
				return radio.Origin.Blame("ptt", fmt.Errorf(
					"radios %d and %d have the same PTT, %s, but different outputs, %s and %s; give each rig its own ptt, or both radios one output",
					other, number, radio.PTT, o.describeOutput(earlier), o.describeOutput(radio)))
			}
		}
	}
	return nil
}
