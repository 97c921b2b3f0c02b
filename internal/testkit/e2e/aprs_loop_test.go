//go:build linux

package e2e

import (
	"bytes"
	"io"
	"strings"
	"testing"
	"time"

	"markspace/internal/testkit/peer"
	"markspace/kiss"
	"markspace/modem"
)

// shareChannel lets each radio hear all that any of them sends, and the visitor, in real
// time. They take turns, since a collision could only break a loop.
func shareChannel(t *testing.T, visitor io.Reader, radios ...radio) {
	const step, pauseSteps = 20 * time.Millisecond, 5
	silence := Silence(step)
	senders := []io.Reader{visitor}
	for _, radio := range radios {
		senders = append(senders, radio.sends)
	}
	queues := make([]chan []byte, len(senders))
	for i, sender := range senders {
		queues[i] = make(chan []byte, 1000)
		go func() {
			for {
				block := bytes.Clone(silence)
				if _, err := io.ReadFull(sender, block); err != nil {
					return
				}
				queues[i] <- block
			}
		}()
	}
	turn := 0
	for range time.Tick(step) {
		var block []byte
		select {
		case block = <-queues[turn]:
		case <-time.After(pauseSteps * step): // it is done, and not only late
			block, turn = bytes.Repeat(silence, pauseSteps), (turn+1)%len(queues)
		}
		for _, radio := range radios {
			if _, err := radio.hears.Write(block); err != nil || t.Context().Err() != nil {
				return
			}
		}
	}
}

func TestThreeDigipeatersMakeNoLoop(t *testing.T) {
	t.Parallel()
	if peer.Need(t, "direwolf"); ranInOwnNetwork(t) {
		return
	}
	direWolf := StartDireWolf(t, 1200, "DIGIPEAT 0 0 ^HILL$ ^WIDE[1-7]-[1-7]$")
	const flags = "--mode afsk1200 --text tcp:0 --kiss tcp:0 --digipeat wide --max-hops 7 --mycall "
	one, radioOne := startOnAir(t, flags+"N0CALL-1")
	two, radioTwo := startOnAir(t, flags+"N0CALL-2")
	screens := map[string]*Screen{"N0CALL-9": &direWolf.Output}
	for call, tnc := range map[string]*TNC{"N0CALL-1": one, "N0CALL-2": two} {
		screens[call] = &Connect(t, tnc.Ports[0]).Screen
		client := Connect(t, tnc.Ports[1])
		client.Send(KISS(kiss.FullDuplex, "\x01")) // or it would be deaf while its audio waits for its turn
		client.AwaitService(t)
	}
	visitor, visit := Pipe(t)
	go shareChannel(t, visitor, radioOne, radioTwo, radio{sends: direWolf.sends, hears: direWolf.hears})

	// A frame that each has heard from both of the others has had every chance to loop.
	// What follows on the channel shows that nothing more was on its way.
	for _, text := range []string{":>first", ":>second"} {
		Must(visit.Write(burstOf(modem.Settings{Mode: modem.AFSK1200}, "N1CALL>APRS,WIDE7-7"+text)))
		for listener, screen := range screens {
			for sender := range screens {
				if sender != listener {
					screen.Await(t, sender+"*,WIDE7-6"+text)
				}
			}
		}
	}
	for call, told := range map[string]string{"N0CALL-1": one.Messages.String(), "N0CALL-2": two.Messages.String(), "N0CALL-9": direWolf.Output.String()} {
		sent := 0
		for line := range strings.Lines(told) {
			if strings.Contains(line, ":>first") && (strings.HasPrefix(line, "[0H]") || strings.Contains(line, " sent ")) {
				sent++
			}
		}
		if sent != 1 {
			t.Errorf("%s sent the frame %d times", call, sent)
		}
	}
}
