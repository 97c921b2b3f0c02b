package station

import (
	"context"
	"math/rand/v2"
	"time"

	"markspace/internal/base/blocking"
	"markspace/internal/base/notice"
)

const (
	// carrierPoll is how often a busy channel is looked at again.
	carrierPoll = 10 * time.Millisecond

	// longWait is when users must be told why nothing is being sent.
	longWait = time.Minute
)

// Access holds the transmitter's parameters that clients may set, as KISS and
// the command prompt know them.
type Access struct {
	TXDelay     time.Duration // from keying to the first frame
	Persistence byte          // a free slot is taken with odds of Persistence+1 in 256
	SlotTime    time.Duration
	TXTail      time.Duration // from the last frame to unkeying
	FullDuplex  bool          // send without listening, and listen while sending

	ReverseSending bool    // send with the opposite polarity to that received
	SendingWPM     float64 // Morse speed while the receiver tracks any; zero: the usual
}

// DefaultAccess is what a Radio starts with.
var DefaultAccess = Access{
	TXDelay:     300 * time.Millisecond,
	Persistence: 63,
	SlotTime:    100 * time.Millisecond,
	TXTail:      100 * time.Millisecond,
}

// Access returns the parameters in force.
func (r *Radio) Access() Access {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.access
}

// ChangeAccess lets change edit the parameters. It must not call the Radio.
func (r *Radio) ChangeAccess(change func(*Access)) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	change(&r.access)
}

// awaitChannel is p-persistent channel access: once the channel is clear, each
// slot is taken by chance, so that stations which all waited do not all start
// together. A file has no slots to wait for.
func (s *sender) awaitChannel(ctx context.Context, relaying bool) error {
	told := false
	defer func() {
		if told {
			notice.Clear(s.radio.log, channelFault, "the wait for a clear channel is over")
		}
	}()
	for began := time.Now(); ; {
		s.dropLate(0)
		access := s.radio.Access()
		wait := access.SlotTime
		switch {
		case !access.FullDuplex && s.Rig.hearsCarrier():
			s.giveBack(s.Rig.output, s.Rig.turn) // to radios that need not wait for it
			wait = carrierPoll
		case !s.holds[s.Rig.turn]:
			if err := s.awaitTurn(ctx); err != nil {
				return err
			}
			continue
		case relaying || access.FullDuplex || !s.Output.RealTime() || rand.N(256) <= int(access.Persistence):
			return nil
		}
		if !told && time.Since(began) > longWait {
			told = true
			notice.Raise(s.radio.log, channelFault, "frames have waited a minute for a clear channel; if a carrier is always there, set full duplex")
		}
		if err := blocking.Sleep(ctx, wait); err != nil {
			return err
		}
	}
}
