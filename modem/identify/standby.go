package identify

import "markspace/modem"

const (
	// longestFrameBits are those of AX.25's usual limit: 330 bytes with ten addresses.
	longestFrameBits = 330 * 8
	// longestLeadSeconds of flags come before a frame; TNCs default to 0.3 to 0.5.
	longestLeadSeconds = 1
)

// fillsBand reports whether a mode is packet that takes all of a rig's audio, and so is never looked for elsewhere.
func fillsBand(mode modem.Mode) bool { return mode.IsPacket() && !isNarrowPacket(mode) }

// isNarrowPacket reports whether a mode is packet at 300 Bd, whose tones depend on the dial.
func isNarrowPacket(mode modem.Mode) bool { return mode == modem.AFSK300 || mode == modem.BPSK300 }

// A packetReceiver is a receiver of one packet mode that can stand by. While
// another mode's burst is on the air, its audio is put aside. If the burst turns
// out to be a frame, that audio is dropped unheard, and otherwise it is heard
// late. So a busy channel costs little more than the one receiver that copies it.
type packetReceiver struct {
	*replayed
	rate    float64 // Hz
	backlog []float32

	heard, splicedAt float64 // seconds by its own count: so far, and when audio was last dropped

	proven    bool    // it has made a frame
	carrier   bool    // as of the last audio that it heard
	carrierAt float64 // when that last came on, seconds
}

// setProven also tells a receiver that can spend less while it is on trial.
func (r *packetReceiver) setProven(proven bool) {
	r.proven = proven
	if receiver, can := r.Receiver.(interface{ SetOnTrial(bool) }); can {
		receiver.SetOnTrial(!proven)
	}
}

// hear takes the audio that ends at a time, and any backlog before it.
func (r *packetReceiver) hear(audio []float32, now float64, out modem.Sink) {
	r.heard += float64(len(r.backlog)+len(audio)) / r.rate
	if len(r.backlog) > 0 {
		backlog := r.backlog
		r.backlog = backlog[:0] // or a frame in it would skip it
		r.Receive(backlog, out)
	}
	r.Receive(audio, out)
	carrier := r.Status().Carrier
	if carrier && !r.carrier {
		r.carrierAt = now
	}
	r.carrier = carrier
}

// skipTo drops the backlog, which ends now, up to a time.
func (r *packetReceiver) skipTo(time, now float64) {
	count := max(0, len(r.backlog)-int(max(0, now-time)*r.rate))
	r.backlog = r.backlog[:copy(r.backlog, r.backlog[count:])]
	if r.start += float64(count) / r.rate; count > 0 {
		r.splicedAt = r.heard
	}
}

// secondsFor is how long it takes to send bits in the receiver's mode.
func (r *packetReceiver) secondsFor(bits int) float64 {
	return float64(bits) / r.settings.WithDefaults().Baud
}
