package tnc

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"time"

	"markspace/hw"
	"markspace/internal/app/config"
	"markspace/internal/audio"
	"markspace/internal/base/notice"
	"markspace/internal/base/usage"
	"markspace/internal/station"
	"markspace/internal/station/modes"
	"markspace/modem"
)

// voxLeadIn covers the time that voice-operated switches commonly take to key.
const voxLeadIn = 500 * time.Millisecond

// missingOutput is the name of the fault of a radio whose output cannot be opened.
const missingOutput = "missing output"

func (r RadioOptions) transmits() bool { return !r.ReceiveOnly && (r.Out != "" || r.FSK != "") }

func (r RadioOptions) checkTransmit() error {
	_, err := r.Loudness.Gain()
	switch {
	case r.Out != "" && r.FSK != "":
		err = errors.New("--out and --fsk are two ways to transmit; give one")
	case r.LeadIn < 0 || r.LeadIn > time.Minute:
		err = errors.New("lead-in is out of range; use 0 to 1m")
	case r.TXTimeout < 0:
		err = errors.New("tx-timeout is negative; give a time such as 2m")
	case r.FSK != "":
		err = cmp.Or(err, hw.CheckKeyer(r.FSK))
	case r.Out != "":
		err = cmp.Or(err, audio.CheckOutput(r.Out))
	}
	if r.PTT != "" {
		err = cmp.Or(err, config.Blame("ptt", hw.CheckPTT(r.PTT)))
	}
	return usage.Wrong(err)
}

// rigs holds what has been opened for transmitting, so that radios can share it.
type rigs struct {
	outputs map[route]audio.Output
	turns   map[route]*station.Rig
	ptts    map[string]station.PTT
}

func newRigs(open map[route]audio.Output) rigs {
	return rigs{maps.Clone(open), map[route]*station.Rig{}, map[string]station.PTT{}}
}

func (t *TNC) openTransmitters() error {
	if err := t.openInvertedPTTs(); err != nil {
		return err
	}
	for _, r := range t.radios {
		settings, _ := r.options.Settings() // checked already
		transmitter, err := t.openTransmitter(r, settings)
		switch {
		case err == nil:
			r.transmitter = transmitter
		case r.survives(err):
			notice.Raise(r.log, missingOutput, fmt.Sprintf("it only receives until markspace is started again: %v", err))
		default:
			return t.options.about(r.number, err)
		}
	}
	return nil
}

// openTransmitter returns nil unless the user named an output.
func (t *TNC) openTransmitter(r *radio, settings modem.Settings) (_ *station.Transmitter, err error) {
	o := r.options
	if rig := o.SimulatedRig; rig != nil {
		return &station.Transmitter{Output: rig, PTT: rig, NewTransmitter: modes.NewTransmitter, Gain: 1}, nil
	}
	t.warnOfPTT(r)
	if !o.transmits() {
		return nil, nil
	}
	t.warnOfInheritedOutput(r)
	transmitter := &station.Transmitter{LeadIn: o.LeadIn, Timeout: o.TXTimeout, Rig: t.rigOf(o), NewTransmitter: modes.NewKeyer, Gain: 1}
	if config.Word(o.PTT) == "vox" {
		transmitter.LeadIn = cmp.Or(o.LeadIn, voxLeadIn)
	} else if transmitter.PTT, err = t.openPTT(r); err != nil {
		return nil, err
	}
	if transmitter.Output, err = t.openOutput(r); err != nil {
		return nil, config.Blame("out", err)
	}
	if o.Out != "" {
		transmitter.NewTransmitter = modes.NewTransmitter
		transmitter.Gain, _ = o.Loudness.Gain() // checked already
	}
	if transmitter.PTT != nil || o.FSK != "" {
		refuseSuspension()
	}
	if info, err := os.Stat(o.Out); err == nil && o.Out != "-" {
		transmitter.Unheard = info.Mode().IsRegular() && transmitter.PTT == nil
	}
	if settings.WithDefaults().Mode == modem.Auto && o.skims() {
		r.log.Info(station.ErrNotPicked.Error())
		return transmitter, nil
	} else if err := modes.CanSend(settings.Mode); err != nil { // the mode may yet be changed
		r.log.Warn(err.Error())
		return transmitter, nil
	}
	// Settings that do not fit the output should fail now, not at the first frame.
	_, err = transmitter.NewTransmitter(settings, transmitter.Output.Rate())
	return transmitter, config.Blame("mode", err)
}

// warnOfInheritedOutput catches a second receiver that has got the first rig's output
// only as a default. A broadcast on it would keep that rig from ever sending a frame.
func (t *TNC) warnOfInheritedOutput(r *radio) {
	o := r.options
	first := slices.IndexFunc(t.options.Radios, func(other RadioOptions) bool { return t.options.routeOf(other) == t.options.routeOf(o) })
	if (o.Origin.Inherits("out") || o.Origin.Inherits("fsk")) && t.options.Radios[first].inputID() != o.inputID() {
		r.log.Warn(fmt.Sprintf(`it has another input than radio %d, but by default the same rig, whose frames wait for a carrier on either; `+
			`in its table, write out = "" if it only receives, or else name its output`, first))
	}
}

// rigOf is the same for radios on one route. The sides of a card can play at
// once; those of a file or pipe cannot.
func (t *TNC) rigOf(radio RadioOptions) *station.Rig {
	shared := t.options.routeOf(radio)
	switch other := t.rigs.turns[route{shared.outputID, 1 - shared.side}]; {
	case t.rigs.turns[shared] != nil:
	case other != nil && !audio.IsCard(radio.Out):
		t.rigs.turns[shared] = other.Neighbour()
	default:
		t.rigs.turns[shared] = station.NewRig()
	}
	return t.rigs.turns[shared]
}

func (t *TNC) openOutput(r *radio) (output audio.Output, err error) {
	o, wanted := r.options, t.options.routeOf(r.options)
	keep := func(side int, output audio.Output) {
		if t.rigs.outputs[route{wanted.outputID, side}] = output; o.Out == "" || audio.IsCard(o.Out) {
			t.closers = append(t.closers, output)
		} else {
			t.setup.recordings[route{wanted.outputID, side}] = output
		}
	}
	if err := t.setup.checkRecording(wanted); err != nil {
		return nil, err
	}
	options := audio.Options{Rate: o.outputRate(), SpareFile: true, Patient: r.patient, Stdout: t.options.Stdout, Log: r.log}
	switch {
	case t.rigs.outputs[wanted] != nil:
	case wanted.side != bothSides:
		var both [2]audio.Output
		if both, err = audio.CreateStereo(o.Out, options); err == nil {
			keep(0, both[0])
			keep(1, both[1])
		}
	case o.FSK != "":
		output, err = hw.OpenKeyer(o.FSK)
	default:
		output, err = audio.Create(o.Out, options)
	}
	if output != nil && err == nil {
		keep(bothSides, output)
	}
	return t.rigs.outputs[wanted], err
}
