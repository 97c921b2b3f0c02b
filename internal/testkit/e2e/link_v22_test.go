//go:build linux

package e2e

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"markspace/internal/ax25"
)

var compareAirTime = flag.Bool("airtime", false, "run TestAirTime, which takes some minutes")

// A lossyLink is one between two AGWPE clients, ours and Dire Wolf's, at 9600 Bd.
// Dire Wolf spoils some of the frames that it sends, and drops as many of
// those that it hears. It waits out each transmission, so this takes real time.
type lossyLink struct {
	direWolf  *DireWolf
	near, far *Client
	airBytes  atomic.Int64
}

// ourRequest is agwpeRequest for a client of markspace.
func ourRequest(kind, pid byte, data []byte) string {
	request := []byte(agwpeRequest(kind, data))
	request[6] = pid
	copy(request[8:28], slices.Concat(request[18:28], request[8:18]))
	return string(request)
}

func openLossyLink(t *testing.T, weCall bool, lostPercent int, flags string, lines ...string) *lossyLink {
	t.Helper()
	l := &lossyLink{direWolf: StartDireWolf(t, 9600, append(lines, fmt.Sprint("-E", lostPercent), fmt.Sprint("-ER", lostPercent), "FULLDUP OFF")...)}
	tnc, ours := startOnAir(t, "--mode g3ruh9600 --agwpe tcp:0 "+flags)
	ours.airBytes = &l.airBytes
	join(t, ours, radio{sends: l.direWolf.sends, hears: l.direWolf.hears, airBytes: &l.airBytes})
	l.near, l.far = Connect(t, tnc.Ports[0]), Connect(t, l.direWolf.AGWPE)
	l.near.Send(ourRequest('X', 0, nil))
	l.far.Send(agwpeRequest('X', nil))
	for _, client := range []*Client{l.near, l.far} {
		Eventually(t, "the registration", func() bool { return agwpeData(client.Screen.String(), 'X') == "\x01" })
	}
	if weCall {
		l.near.Send(ourRequest('C', 0, nil))
	} else {
		l.far.Send(agwpeRequest('C', nil))
	}
	l.near.Screen.Await(t, "*** CONNECTED")
	l.far.Screen.Await(t, "*** CONNECTED")
	return l
}

// carry sends data both ways at once, in packets of one protocol and size.
func (l *lossyLink) carry(t *testing.T, size int, pid byte, packetBytes int) {
	t.Helper()
	up, down := noiseOf(size, 1), noiseOf(size, 2)
	for packet := range slices.Chunk(up, packetBytes) {
		l.near.Send(ourRequest('D', pid, packet))
	}
	for packet := range slices.Chunk(down, packetBytes) {
		l.far.Send(agwpeRequest('D', packet))
	}
	awaitData(t, "Dire Wolf", func() string { return agwpeData(l.far.Screen.String(), 'D') }, up)
	awaitData(t, "our client", func() string { return agwpeData(l.near.Screen.String(), 'D') }, down)
}

func (l *lossyLink) airTime() time.Duration {
	return time.Duration(l.airBytes.Load()) * time.Second / time.Duration(len(Silence(time.Second)))
}

func TestVersion22WithDireWolfCarriesSegmentsThroughLosses(t *testing.T) {
	t.Parallel()
	for name, weCall := range map[string]bool{"we call": true, "it calls": false} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			const internet = 0xCC
			l := openLossyLink(t, weCall, 10, "--v22 on --frack 1 --resptime 1", "FRACK 1", "TXDELAY 10", "TXTAIL 5", "PERSIST 127", "SLOTTIME 3")
			l.carry(t, 4000, internet, 1000)
			for _, want := range []string{"(v2.2)", "(XID res", "pid=0x08"} {
				l.direWolf.Output.Await(t, want)
			}
			if stream := l.near.Screen.String(); !strings.Contains(stream, string(noiseOf(1000, 2))) {
				t.Error("Dire Wolf's packet has not come in one piece")
			}
		})
	}
}

// Dire Wolf answers the SABM to which we fall back, but goes on counting modulo 128.
func TestDireWolfUnheardUntilWeFallBack(t *testing.T) {
	t.Parallel()
	direWolf := StartDireWolf(t, 9600, "FULLDUP OFF", "TXDELAY 10", "TXTAIL 5", "PERSIST 127", "SLOTTIME 3")
	tnc, ours := startOnAir(t, "--mode g3ruh9600 --agwpe tcp:0 --v22 on --frack 1")
	var held atomic.Bool
	held.Store(true)
	join(t, ours, radio{sends: direWolf.sends, hears: direWolf.hears, held: &held})
	l := lossyLink{near: Connect(t, tnc.Ports[0]), far: Connect(t, direWolf.AGWPE)}
	l.far.Send(agwpeRequest('X', nil))
	Eventually(t, "the registration", func() bool { return agwpeData(l.far.Screen.String(), 'X') == "\x01" })
	l.near.Send(ourRequest('C', 0, nil))
	direWolf.Output.Await(t, "(SABM cmd")
	held.Store(false)
	l.near.Screen.Await(t, "*** CONNECTED")
	l.carry(t, 500, ax25.NoLayer3, 50)
}

// TestAirTime has both ends on their usual timers and channel access. Version 2.0
// gets its choice of windows, and version 2.2 loses more frames, so that chance
// cannot leave it with under a tenth.
//
//	go test ./internal/testkit/e2e -run AirTime -airtime -v
func TestAirTime(t *testing.T) {
	if !*compareAirTime {
		t.Skip("it needs -airtime")
	}
	var mutex sync.Mutex
	times := map[string][]time.Duration{}
	t.Run("50 KiB each way", func(t *testing.T) {
		for _, c := range []struct {
			version, v22          string
			maxFrame, lostPercent int
			weCall                bool
		}{
			{"2.2", "on", 4, 13, true}, {"2.2", "on", 4, 13, false},
			{"2.0", "off", 2, 10, true}, {"2.0", "off", 4, 10, true}, {"2.0", "off", 4, 10, false}, {"2.0", "off", 7, 10, true},
		} {
			t.Run(fmt.Sprintf("%s maxframe=%d weCall=%t", c.version, c.maxFrame, c.weCall), func(t *testing.T) {
				t.Parallel()
				began, flags := time.Now(), fmt.Sprintf("--maxframe %d --v22 %s", c.maxFrame, c.v22)
				l := openLossyLink(t, c.weCall, c.lostPercent, flags, fmt.Sprint("MAXFRAME ", c.maxFrame), "TXTAIL 10")
				l.carry(t, 50<<10, ax25.NoLayer3, 256)
				log := l.direWolf.Output.String()
				lost, frames := strings.Count(log, "Intentionally"), strings.Count(log, "\n[0")+strings.Count(log, "Intentionally dropping")
				t.Logf("%.0f s on the air, %.0f s in all; %d of %d frames were lost", l.airTime().Seconds(), time.Since(began).Seconds(), lost, frames)
				if !strings.Contains(log, "(v"+c.version+")") || c.version == "2.2" && lost < frames/10 {
					t.Error("the link has another version, or too few losses")
				}
				mutex.Lock()
				defer mutex.Unlock()
				times[c.version] = append(times[c.version], l.airTime())
			})
		}
	})
	if !t.Failed() && slices.Max(times["2.2"]) >= slices.Min(times["2.0"]) {
		t.Errorf("version 2.2 is not always the quicker: %v", times)
	}
}
