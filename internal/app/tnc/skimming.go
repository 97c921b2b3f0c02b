package tnc

import (
	"errors"

	"markspace/internal/audio"
	"markspace/internal/audio/iq"
	"markspace/internal/base/usage"
	"markspace/internal/station/skim"
	"markspace/modem"
)

// skims reports whether the radio copies every signal.
func (r RadioOptions) skims() bool { return !r.IsBox && r.All }

// hearsFrames is true of mode auto too, unless that skims I/Q.
func (r RadioOptions) hearsFrames() bool {
	mode := r.ChosenMode()
	return !r.IsBox && (mode.IsPacket() || mode == modem.Auto && (!r.skims() || !r.isIQ()))
}

func (r RadioOptions) checkSkimming() error {
	switch settings, _ := r.Settings(); { // which check tells of
	case r.IsBox && r.All && r.Origin.InTable("all"):
		return r.Origin.Blame("all", usage.Wrong(errors.New("all needs audio or I/Q, and a box gives the levels of one signal; leave it out")))
	case r.skims():
		return r.Origin.Blame("all", r.CheckSkimming(settings))
	}
	return nil
}

// tuner cuts the radio's part out of the feed's source.
func (a *audioInput) tuner(source audio.Source) (tuner audio.Tuner) {
	r := a.radio
	switch {
	case !r.options.isIQ():
		return audio.Side(source, r.channel)
	case !a.feed.options.IQ.Whole:
		return audio.Baseband(source, r.channel)
	case r.options.skims():
		a.band, tuner = skim.OfIQ(r.bandscope.View(), r.channel, r.log)
		return tuner
	}
	view := r.bandscope.View()
	return audio.Channelized(iq.NewChannelizer(iq.Tuning{Rate: view.Rate, OffsetsHz: view.OffsetsHz[r.channel : r.channel+1]}))
}

// attach gives the Listener its source, once the feed is open.
func (a *audioInput) attach() error {
	o := a.radio.options
	if !o.skims() {
		return a.Attach(a.source)
	}
	if !o.isIQ() {
		a.band = skim.OfAudio(a.source.Rate(), o.frequencyHz())
	}
	if a.feed.isSpotted && o.isIQ() && !a.band.OnAir {
		return usage.Wrong(errSpotsNeedCenter)
	}
	return a.AttachBand(a.source, a.band)
}
