package xmlrpc

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"markspace/internal/base/keyboard"
	"markspace/internal/host"
	"markspace/internal/station"
	"markspace/modem"
)

const (
	// maxTypedBytes is as much as the station's queue takes.
	maxTypedBytes = 64 << 10

	// HTTP does not tell when a logger dies. So a radio with nothing to send is unkeyed
	// once no call has come for goneAfter, which is many polls of any logger. Another
	// client's polls prove nothing, so it is also unkeyed after longestIdle.
	goneAfter, longestIdle = 10 * time.Second, time.Minute
)

var (
	errTypedFull   = fmt.Errorf("the limit of %d KiB of text waiting to be sent is reached; send it, or call text.clear_tx", maxTypedBytes>>10)
	errReceiveOnly = errors.New("main.rx_only has turned transmitting off; call main.rx_tx")
)

// An overState says how far the loggers' transmission has come.
type overState int

const (
	receiving overState = iota // text waits for main.tx
	sending                    // text goes straight to the radio, which idles between
	finishing                  // the radio has the whole text up to ^r
)

// A keyer is fldigi's transmit window and its T/R button.
type keyer struct {
	radio  *station.Radio
	writer *station.Writer
	warn   func(message string)

	state       overState
	typed       string // not yet given to the radio
	overs       int    // begun since the writer last had nothing to do
	idleSince   time.Time
	receiveOnly bool
}

func (k *keyer) methods() methods {
	return methods{
		"main.tx":    {"n:n", "Keys the radio, and sends the text up to ^r.", func([]any) (any, error) { return nil, k.transmit() }},
		"main.rx":    action("Drops the unsent text, and unkeys after the character that is being sent.", k.receive),
		"main.abort": action("Drops all that is unsent, and unkeys at once.", k.abort),

		"main.rx_only": action("Unkeys, and refuses main.tx.", func() { k.receive(); k.receiveOnly = true }),
		"main.rx_tx":   action("Allows main.tx again.", func() { k.receiveOnly = false }),

		"main.get_trx_state":  getter("TX or RX.", func() string { return strings.ToUpper(k.status()) }),
		"main.get_trx_status": getter("tx or rx.", k.status),

		"text.add_tx": setter("Adds to the text to send. ^r returns to receive, and ^^ is a caret.", k.add),
		"text.add_tx_bytes": setter("The same, from bytes.", func(data []byte) (nothing, error) {
			var text keyboard.Decoder
			return k.add(text.Decode(data) + text.Flush())
		}),
		"text.clear_tx": action("Drops the unsent text.", k.clear),
	}
}

// status is tx from main.tx on, so that a logger which waits for the end does not see it at once.
func (k *keyer) status() string {
	if k.writer.IsBusy() || k.radio.Status().Keyed {
		return "tx"
	}
	return "rx"
}

// catchUp notices an over that has ended, also by Stop, a time-out or a fault.
func (k *keyer) catchUp() {
	if k.writer.IsBusy() {
		return
	}
	if k.overs = 0; k.state == finishing || k.status() == "rx" {
		k.state = receiving
	}
}

func (k *keyer) add(text string) (nothing, error) {
	if k.catchUp(); len(k.typed)+len(text) > maxTypedBytes || !k.radio.Status().Waiting.HasRoomFor(k.typed+text) {
		return nothing{}, errTypedFull
	}
	if k.typed += text; k.state != sending {
		return nothing{}, nil
	}
	return nothing{}, k.giveUpOn(k.sendTyped())
}

func (k *keyer) transmit() error {
	if k.catchUp(); k.state == sending || k.state == finishing && k.typed == "" {
		return nil
	} else if k.receiveOnly {
		return k.giveUpOn(errReceiveOnly)
	}
	if err := k.writer.BeginText(host.NoWait); err != nil {
		return k.giveUpOn(err)
	}
	k.state, k.overs = sending, k.overs+1
	return k.giveUpOn(k.sendTyped())
}

// sendTyped drops what follows ^r, as fldigi does.
func (k *keyer) sendTyped() error {
	text, ends, unfinished := cutAtReturn(k.typed)
	if settings, _ := k.radio.Sending(); settings.Mode != modem.CW {
		text = lineEnds.Replace(text)
	}
	if !k.radio.Status().Waiting.HasRoomFor(text) {
		return station.ErrFull
	}
	k.typed, k.idleSince = unfinished, time.Now()
	err := k.writer.SendText(host.NoWait, text)
	if err == nil && ends {
		k.endOver()
		k.state = finishing
	}
	return err
}

// giveUpOn ends an over that the radio has refused, and drops its text, which would
// be stale by the next. A refusal that passes by itself is no fault, since Tlf stops
// calling for good after one; the logger sees the state RX.
func (k *keyer) giveUpOn(err error) error {
	if err == nil {
		return nil
	} else if errors.Is(err, context.Canceled) {
		err = station.ErrFull
	}
	k.warn("dropped an XML-RPC client's text: " + err.Error())
	if k.typed = ""; k.state == sending {
		k.endOver()
	}
	if errors.Is(err, station.ErrAborted) || errors.Is(err, station.ErrTimedOut) {
		return nil
	}
	return err
}

// endOver has the radio unkeyed behind the text that it has. Where the station
// refuses that for any reason but room, the over is ending already.
func (k *keyer) endOver() {
	if k.state = receiving; errors.Is(k.writer.EndText(host.NoWait), context.Canceled) {
		k.writer.AbortOwn()
	}
}

func (k *keyer) clear() {
	if k.catchUp(); k.writer.IsBusy() {
		k.radio.ClearText()
	}
	k.typed = ""
}

// receive lets the audio that is on its way play out, as some loggers call it when
// tx.get_data has shown their last character. It keeps text that was typed ahead.
func (k *keyer) receive() {
	k.catchUp()
	switch {
	case k.overs > 1: // emptied, each of those that wait would still key the radio
		k.abort()
	case k.state == sending:
		k.clear()
		k.endOver()
	case k.state == finishing:
		k.clear()
		k.state = receiving
	}
}

func (k *keyer) abort() {
	k.writer.AbortOwn()
	k.state, k.typed, k.overs = receiving, "", 0
}

// watch unkeys a radio that a logger has left idling.
func (k *keyer) watch(lastCall time.Time) {
	if k.catchUp(); k.state != sending || k.writer.IsBusy() {
		k.idleSince = time.Now()
	} else if idle := time.Since(k.idleSince); idle >= longestIdle || min(idle, time.Since(lastCall)) >= goneAfter {
		k.warn("an XML-RPC client has left the radio keyed with nothing to send, so it is unkeyed; end the text with ^r, or call main.rx")
		k.receive()
	}
}
