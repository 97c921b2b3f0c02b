package command

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"markspace/internal/aprs/beacon"
	"markspace/internal/aprs/digipeater"
	"markspace/internal/ax25"
	"markspace/internal/ax25/exchange"
	"markspace/internal/ax25/link"
	"markspace/internal/station"
	"markspace/modem"
)

const noCall = "NOCALL"

var (
	errNeedCall = errors.New("need MYCALL")
	errXmitOff  = errors.New("XMITOK is OFF")
)

// A tnc is what a radio's command ports share: the parameters, and the services
// that they govern.
type tnc struct {
	params
	radio      *exchange.Radio
	digipeater *digipeater.Digipeater
	repeating  digipeater.Rules // the prompt's share of the digipeater's
	beacon     *beacon.Beacon

	table    table
	memory   *memory
	defaults map[string]string             // each parameter as the presets and flags have it
	tunings  map[modem.Mode]modem.Settings // each mode as it was left
	sessions []*session                    // the one that was last typed at comes first

	lastPacketMode modem.Mode
}

func newTNC(radio *exchange.Radio, memory *memory, options Options) *tnc {
	t := &tnc{radio: radio, memory: memory, defaults: map[string]string{}, tunings: map[modem.Mode]modem.Settings{}}
	t.addServices(options.Digipeater)
	t.table = newTable(&t.params)
	usePresets(t.table)
	t.usos = strings.ToUpper(string(t.radio.Settings().WithDefaults().Unshift)) // --usos counts in any mode
	t.readRadio()
	if options.MyCall.Call != noCall {
		t.myCall = options.MyCall
	}
	for e := range t.table.all() {
		if text, given := options.Link[strings.ToLower(e.name())]; given {
			_ = e.value.set(text) // LinkParams has passed it
		}
		if e.value != nil {
			t.defaults[e.name()] = e.value.show()
		}
	}
	_, _ = t.setLinks(), t.setDigipeater() // neither can fail
	return t
}

func usePresets(commands table) {
	for e := range commands.all() {
		if e.value != nil {
			_ = e.value.set(e.preset) // a test sees to it that every preset is good
		}
	}
}

// restorable lists the saved parameters that no flag overrides. That is judged
// before any is restored, since restoring one fills in the radio's settings.
// A name that is unknown may be of a later version, and is no error.
func (t *tnc) restorable(saved map[string]string) (entries []entry) {
	for e := range t.table.all() {
		if _, isSaved := saved[e.name()]; isSaved && e.value != nil && !t.setByFlags(e) {
			entries = append(entries, e)
		}
	}
	return entries
}

// restore gives a parameter its remembered value.
func (t *tnc) restore(e entry, text string) error {
	if e.name() == "HBAUD" {
		return e.value.set(text) // for the PACKET command; the mode at start is --mode's business
	}
	return t.set(e, text)
}

// set changes a parameter, unless the radio cannot work with the new value.
func (t *tnc) set(e entry, text string) error {
	old := e.value.show()
	if err := e.value.set(text); err != nil || e.apply == nil {
		return err
	}
	err := e.apply(t)
	if err != nil {
		_ = e.value.set(old) // it came from show
	}
	return err
}

// mayTransmit returns the reason, if the parameters forbid transmitting.
func (t *tnc) mayTransmit() error {
	switch {
	case t.myCall.Call == "":
		return errNeedCall
	case !t.xmitOK:
		return errXmitOff
	}
	return nil
}

// sendUI sends a frame by the UNPROTO path.
func (t *tnc) sendUI(writer *station.Writer, to ax25.Address, text []byte) error {
	if err := t.mayTransmit(); err != nil {
		return err
	}
	return writer.OfferFrame(ax25.NewUI(t.myCall, to, t.unproto.via, text).Bytes(), nil)
}

// Answers reports whether a call is for us.
func (t *tnc) Answers(call ax25.Address) bool { return call == t.myCall && t.mayTransmit() == nil }

// Accept gives a call to a terminal that is free. With none, the caller hears
// that we are busy, since nobody would read what it sent.
func (t *tnc) Accept(incoming *link.Link) bool {
	free := slices.IndexFunc(t.sessions, (*session).takesCalls)
	if free < 0 || !t.conOK {
		for _, s := range t.sessions {
			s.notify(fmt.Sprintf("*** connect request: %s", route{incoming.Remote, incoming.Via}))
		}
		return false
	}
	if t.cMsg != "OFF" && t.cText != "" {
		incoming.Write(ax25.NoLayer3, []byte(t.cText+"\r"))
	}
	if t.cMsg == "DISC" {
		incoming.Close()
	}
	t.sessions[free].adopt(incoming)
	return true
}

func (t *tnc) dial(to route) (*link.Link, error) {
	if err := cmp.Or(t.mayTransmit(), t.radio.CanSendFrames()); err != nil {
		return nil, err
	}
	return t.radio.Links.Connect(t.myCall, to.to, to.via)
}

func (t *tnc) detach(s *session) {
	t.sessions = slices.DeleteFunc(t.sessions, func(other *session) bool { return other == s })
}

// attach makes a session the first to be offered calls.
func (t *tnc) attach(s *session) {
	t.detach(s)
	t.sessions = slices.Insert(t.sessions, 0, s)
}

// span turns an interval into a time, given its unit.
func (i interval) span(unit time.Duration) time.Duration { return time.Duration(i.count) * unit }
