package panel

import (
	"cmp"
	"sync"
	"time"

	"markspace/internal/station"
	"markspace/internal/station/modes"
	"markspace/internal/station/skim"
	"markspace/modem"
)

// Bits a second, for the modes whose settings have none.
const (
	morseBaud = 16 // dots a second at 20 wpm
	rttyBaud  = 45.45
)

// displays makes the pictures of the signal, once for all the pages that are
// open, and not at all while none is.
type displays struct {
	radio    *station.Radio
	band     func() *bandPicture
	recorder recorder

	mutex    sync.Mutex
	pages    int
	taken    recording
	analyser analyser
	encoded  []byte
	madeAt   time.Time
}

// pictures are one update of the displays. They are for the page alone, and
// may change with it. Each point is a byte; waveforms have zero at 128.
type pictures struct {
	SpanHz   float64  `json:"span"`
	CenterHz *float64 `json:"center"`   // nil if the spectrum is of audio
	Spectrum []byte   `json:"spectrum"` // half decibels below full scale
	Input    []byte   `json:"input"`
	Ellipses []byte   `json:"ellipses"` // pairs of x and y
	Demod    []byte   `json:"demod"`
	Ticks    []int    `json:"ticks"` // the points of Demod at which bits were decided

	Band *bandPicture `json:"band"`
}

// open counts a page in, and returns the function that counts it out.
func (d *displays) open() (closed func()) {
	d.count(+1)
	return func() { d.count(-1) }
}

func (d *displays) count(change int) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.pages += change; d.pages == 0 {
		d.radio.Watch(nil)
	} else if d.pages == change {
		d.radio.Watch(&d.recorder)
	}
}

// latest returns the pictures as JSON, made anew if they are due.
func (d *displays) latest() []byte {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	const earlyBy = beat / 5 // a page's beat is not exact
	if time.Since(d.madeAt) > beat-earlyBy {
		d.encoded, d.madeAt = encode(d.draw()), time.Now()
	}
	return d.encoded
}

func (d *displays) draw() (drawn pictures) {
	signal := d.signal()
	d.recorder.copyTo(&d.taken, demodBits/signal.Baud)
	status := d.radio.Status()
	drawn.Band = d.band()
	if status.Band == nil {
		d.drawOne(&drawn, signal)
	} else {
		d.drawAll(&drawn, status.Band)
	}
	if status.Stalled { // the last of the signal would pass for a live one
		if drawn.Band != nil {
			drawn.Band.Spectrum = nil
		}
		return pictures{SpanHz: drawn.SpanHz, CenterHz: drawn.CenterHz, Band: drawn.Band}
	}
	return drawn
}

func (d *displays) drawOne(drawn *pictures, signal modem.Settings) {
	drawn.Demod, drawn.Ticks = demodPicture(d.taken.trace)
	if rate := d.taken.audioRate; rate > 0 {
		drawn.SpanHz, drawn.Spectrum = d.analyser.spectrum(d.taken.audio, rate, signal)
		drawn.Input = inputPicture(d.taken.audio, rate)
		drawn.Ellipses = ellipsesPicture(d.taken.audio, rate, signal)
	}
}

// drawAll makes just the spectrum, wide enough for every signal that is copied.
func (d *displays) drawAll(drawn *pictures, band *skim.View) {
	if band.IQ {
		drawn.SpanHz, drawn.CenterHz, drawn.Spectrum = float64(band.Rate), &band.ZeroHz, columnsOf(d.recorder.skimmed.View().Power)
		if whole := drawn.Band; whole != nil && whole.SpanHz == drawn.SpanHz && len(whole.Radios) == 1 {
			drawn.Band = nil // it would be the same picture
		}
	} else if rate := d.taken.audioRate; rate > 0 {
		var highest modem.Settings
		for _, signal := range band.Signals {
			highest.MarkHz = max(highest.MarkHz, signal.ToneHz)
		}
		drawn.SpanHz, drawn.Spectrum = d.analyser.spectrum(d.taken.audio, rate, highest)
	}
}

// signal is what the receiver is set to, or has found, with a rate and two
// tones in every mode. One pitch gets a tone on each side, so that its ellipses
// are equal when it is in tune.
func (d *displays) signal() modem.Settings {
	signal, status := d.radio.Settings().WithDefaults(), d.radio.Status()
	if signal.Mode == modem.Auto && status.Found.Mode != "" {
		signal = status.Found.WithDefaults()
	}
	if modes.Of(signal.Mode).Usual().ToneHz != 0 {
		if !signal.Mode.IsPacket() {
			signal.Baud = signal.PSKBaud()
		}
		besideHz := max(40, signal.Baud/2)
		signal.MarkHz, signal.SpaceHz = signal.ToneHz-besideHz, signal.ToneHz+besideHz
	}
	if signal.Mode == modem.CW {
		signal.Baud = cmp.Or(status.Baud, morseBaud)
	}
	signal.Baud = cmp.Or(signal.Baud, rttyBaud)
	return signal
}
