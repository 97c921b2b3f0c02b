package link

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"markspace/internal/ax25"
)

// An end is one side of a simulated transfer.
type end struct {
	link      *Link
	sent, got []byte
}

func randomPackets(random *rand.Rand) [][]byte {
	packets := make([][]byte, 1+random.IntN(20))
	for i := range packets {
		for range 1 + random.IntN(200) {
			packets[i] = append(packets[i], byte(random.Uint32()))
		}
	}
	return packets
}

func (e *end) write(random *rand.Rand) {
	for _, data := range randomPackets(random) {
		e.link.Write(ax25.NoLayer3, data)
		e.sent = append(e.sent, data...)
	}
}

// writeLong writes enough to wrap the numbers of version 2.2, with packets that need segments.
func (e *end) writeLong(random *rand.Rand) {
	const internet = 0xCC
	for range 1 + random.IntN(10) {
		e.write(random)
		packet := slices.Concat(randomPackets(random)...)
		e.link.Write(internet, packet)
		e.sent = append(e.sent, packet...)
	}
}

// transfer sends data both ways over a bad channel, and reports whether it all
// arrived. Whatever happens, no byte may be wrong and no loss may go unreported.
func transfer(t *testing.T, seed uint64, retries int, policy Policy) (complete bool) {
	channel, a, b := newAir(seed)
	channel.loss, channel.repeat, channel.baud = 0.3, 0.1, 9600
	for _, n := range channel.nodes {
		n.Params.Window, n.Params.Retries = 1+channel.random.IntN(7), retries
	}
	write := (*end).write
	if a.Params.Version22 = policy; policy == Preferred {
		write = (*end).writeLong
		for _, n := range channel.nodes {
			n.Params.ExtendedWindow = channel.random.IntN(MaxExtendedWindow + 1)
		}
	}
	var near, far end
	near.link, _ = a.Connect(alice, bob, nil)
	write(&near, channel.random)
	readChance := []float64{1, 0.002}[seed%2] // every other reader is slow

	channel.run(forever, func() bool {
		if len(b.accepted) > 0 { // a call that starts afresh makes a second link
			if len(near.got)+len(far.got) > 0 {
				t.Fatalf("seed %d: a second link follows one that carried data", seed)
			}
			far, b.accepted = end{link: b.accepted[0]}, b.accepted[1:]
			write(&far, channel.random)
		}
		if far.link != nil && channel.random.Float64() < readChance {
			near.got = append(near.got, readAll(near.link)...)
			far.got = append(far.got, readAll(far.link)...)
		}
		if far.link != nil && len(near.got) == len(far.sent) {
			near.link.Close()
		}
		return near.link.Finished() && (far.link == nil || far.link.Finished())
	})

	if !near.link.Finished() {
		t.Fatalf("seed %d: the link hangs in state %d", seed, near.link.State())
	}
	for _, way := range [][2]end{{near, far}, {far, near}} {
		from, to := way[0], way[1]
		if !bytes.HasPrefix(from.sent, to.got) {
			t.Fatalf("seed %d: wrong bytes", seed)
		}
		if len(to.got) < len(from.sent) && from.link.Err() == nil {
			t.Fatalf("seed %d: %d of %d bytes arrived, and no error", seed, len(to.got), len(from.sent))
		}
	}
	return len(far.got) == len(near.sent) && len(near.got) == len(far.sent)
}

func TestThousandTransfersWithLossAndRepeats(t *testing.T) {
	for seed := range uint64(1000) {
		if !transfer(t, seed, 0, WhenShown) {
			t.Errorf("seed %d: the transfer failed although retries were unlimited", seed)
		}
	}
}

func TestTransfersWithVersion22(t *testing.T) {
	for seed := range uint64(200) {
		if !transfer(t, seed, 0, Preferred) {
			t.Errorf("seed %d: the transfer failed although retries were unlimited", seed)
		}
	}
}

// A poll and its answer both survive only 49 % of the time, so with few retries
// many links give up. Each must say so.
func TestFailuresAreReported(t *testing.T) {
	const transfers = 300
	for policy, retries := range map[Policy]int{WhenShown: 4, Preferred: 6} { // the second's transfers are longer
		complete := 0
		for seed := range uint64(transfers) {
			if transfer(t, seed, retries, policy) {
				complete++
			}
		}
		if complete < transfers/4 || complete > transfers*9/10 {
			t.Errorf("%d of %d transfers were complete; both outcomes should be common", complete, transfers)
		}
	}
}

// A trial is a transfer with a foreign station, on default retries and timers.
type trial struct {
	*air
	us   *node
	them *foreignStation
	near end

	slow, old, late, restarts, moves bool
}

// newTrial takes its troubles from the bits of the seed, so that every mixture occurs.
func newTrial(seed uint64, policy Policy, kind habits) *trial {
	channel, us, other := newAir(seed)
	channel.add(relay)
	r := &trial{
		air: channel, us: us,
		slow: seed&1 != 0, old: seed&2 != 0, late: seed&4 != 0, restarts: seed&8 != 0, moves: seed&16 != 0,
	}
	r.loss, r.repeat, r.baud = 0.08, 0.1, 9600
	widest := ax25.Modulus - 1
	if r.slow {
		r.lag = 2*time.Second + time.Duration(r.random.IntN(2000))*time.Millisecond // each way, so past FRACK
	}
	if r.late {
		r.lateCopies, widest = 0.2, 3 // with a wider window, nobody can tell a late frame from a new one
	}
	us.Params.Window = 1 + r.random.IntN(widest)
	r.them = &foreignStation{
		node: other, packets: randomPackets(r.random), window: 1 + r.random.IntN(widest),
		version1: r.old, counts: r.random.IntN(2) == 0, state: Disconnected,
	}
	if r.them.habits, r.them.extended = kind, kind.toSABME == accepts; r.them.extended {
		r.them.window = 1 + r.random.IntN(MaxExtendedWindow)
	}
	us.Params.Version22 = policy
	other.engine = r.them
	if r.random.IntN(2) == 0 {
		r.call()
	} else {
		r.them.state = Connecting
	}
	return r
}

func (r *trial) call() {
	r.near = end{}
	r.near.link, _ = r.us.Connect(alice, bob, r.them.via)
	r.near.write(r.random)
}

// serve plays our client, which hangs up when it has everything.
func (r *trial) serve(t *testing.T) {
	if r.near.link == nil && len(r.us.accepted) > 0 {
		r.near.link, r.us.accepted = r.us.accepted[0], r.us.accepted[1:]
		r.near.write(r.random)
	}
	if r.near.link == nil {
		return
	}
	if fresh := readAll(r.near.link); len(fresh) > 0 {
		if r.near.got = append(r.near.got, fresh...); !bytes.HasPrefix(r.them.text(), r.near.got) {
			t.Fatal("we got wrong bytes")
		}
		if len(r.near.got) == len(r.them.text()) {
			r.near.link.Close()
		}
	}
}

func (r *trial) runUntil(t *testing.T, done func() bool) {
	r.run(time.Hour, func() bool {
		r.serve(t)
		return r.near.link != nil && (r.near.link.Finished() || done())
	})
}

// move lets the direct path fade out. The other station turns to a digipeater,
// and polls through it or, if it knows no polls, goes on with its data.
func (r *trial) move() {
	r.drop = func(frame ax25.Frame) bool { return len(frame.Via) == 0 }
	r.them.via = []ax25.Address{relay}
	if r.them.state == Connected {
		r.them.polling = !r.old
		for range 3 {
			r.them.send(ax25.Frame{Kind: ax25.RR, Poll: true})
		}
	}
}

// restart has the other station forget the link. That must be reported, and
// whichever end calls next must get through.
func (r *trial) restart(t *testing.T) {
	if !bytes.HasPrefix(r.near.sent, r.them.got) {
		t.Fatal("it got wrong bytes")
	}
	unfinished := len(r.near.got) < len(r.them.text()) || len(r.them.got) < len(r.near.sent)
	itCalls := r.random.IntN(2) == 0
	r.them.awake = r.now.Add(15 * time.Second)
	if r.them.enter(Disconnected); itCalls {
		r.them.state = Connecting
	}
	r.runUntil(t, func() bool { return false })
	if lost := len(r.near.got) < len(r.them.text()); !r.near.link.Finished() || unfinished && lost && r.near.link.Err() == nil {
		t.Fatalf("after the restart the link is in state %d, with error %v", r.near.link.State(), r.near.link.Err())
	}
	if r.near = (end{}); !itCalls {
		r.run(time.Minute, nil) // answers to the old link would be taken for a refusal
		r.call()
	}
}

// play runs the trial through its troubles. Every byte must arrive.
func (r *trial) play(t *testing.T) {
	underWay := func() bool { return len(r.near.got) > 0 && len(r.them.got) > 0 }
	if r.runUntil(t, underWay); r.restarts && r.near.link.State() == Connected {
		r.restart(t)
	}
	if r.runUntil(t, underWay); r.moves {
		r.move()
	}
	r.runUntil(t, func() bool { return false })
	switch link := r.near.link; {
	case link == nil:
		t.Error("there is no link")
	case !link.Finished() || link.Err() != nil || r.them.badNumbers > 0:
		t.Errorf("state %d with error %v, and we sent %d bad N(R)", link.State(), link.Err(), r.them.badNumbers)
	case !bytes.Equal(r.near.got, r.them.text()) || !bytes.Equal(r.them.got, r.near.sent):
		t.Errorf("we got %d of %d bytes, and it got %d of %d", len(r.near.got), len(r.them.text()), len(r.them.got), len(r.near.sent))
	}
}

func TestThousandTransfersWithForeignStations(t *testing.T) {
	transfers := uint64(1000)
	if testing.Short() {
		transfers = 64
	}
	for seed := range transfers {
		r := newTrial(seed, WhenShown, habits{})
		name := fmt.Sprintf("%d slow=%t old=%t late=%t restarts=%t moves=%t", seed, r.slow, r.old, r.late, r.restarts, r.moves)
		t.Run(name, r.play)
	}
}

// We prefer version 2.2, and each kind of station must bring us to what it can do.
func TestTransfersWithEachKindOfStation(t *testing.T) {
	transfers := uint64(200)
	if testing.Short() {
		transfers = 16
	}
	for name, kind := range map[string]habits{
		"FRMR to SABME":     {toSABME: sendsFRMR},
		"DM to SABME":       {toSABME: sendsDM},
		"silent to SABME":   {toSABME: ignores},
		"SABME taken amiss": {toSABME: takesForSABM, toXID: sendsFRMR},
		"XID before SABM":   {toSABME: sendsFRMR, asksFirst: true},
		"silent to XID":     {toSABME: accepts, toXID: ignores},
		"FRMR to XID":       {toSABME: accepts, toXID: sendsFRMR},
		"DM to XID":         {toSABME: accepts, toXID: sendsDM},
		"reset by XID":      {toSABME: accepts, toXID: resets},
		"all of 2.2":        {toSABME: accepts, toXID: accepts},
		"keeps its modulus": {toSABME: accepts, toXID: accepts, keepsModulus: true},
	} {
		for seed := range transfers {
			r := newTrial(seed>>1<<2|seed&1, Preferred, kind) // every trouble but version 1
			t.Run(fmt.Sprintf("%s/%d", name, seed), func(t *testing.T) {
				if kind.keepsModulus { // let all its answers to SABME be lost
					r.drop = func(frame ax25.Frame) bool {
						return frame.From == bob && r.near.link != nil && r.near.link.Extended && r.count(ax25.SABM) == 0 && !r.near.link.Incoming
					}
				}
				r.play(t)
			})
		}
	}
}
