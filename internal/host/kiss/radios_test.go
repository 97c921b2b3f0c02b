package kiss

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/host"
	"markspace/internal/host/hosttest"
	"markspace/internal/station"
	"markspace/internal/station/stationtest"
	wire "markspace/kiss"
	"markspace/modem"
)

func radios(count int) []modem.Mode { return slices.Repeat([]modem.Mode{modem.G3RUH9600}, count) }

func onPort(port int, command wire.Command, data string) string {
	return string(wire.Frame{Port: byte(port), Command: command, Data: []byte(data)}.Append(nil))
}

// flood writes numbered frames for a port, and returns them.
func flood(client hosttest.Terminal, port, count int) (frames []string) {
	for i := range count {
		frames = append(frames, fmt.Sprint(sample, i))
		client.Send(onPort(port, wire.Data, frames[i]))
	}
	return frames
}

func TestEachPortIsItsOwnRadio(t *testing.T) {
	hosttest.RunSeveral(t, radios(station.MaxRadios), func(all []hosttest.Bench) {
		client, screen := all[0].Terminal(KISS), ""
		for port, b := range all {
			ours, theirs := fmt.Sprint(sample, " to ", port), fmt.Sprint(sample, " from ", port)
			b.Input.Carrier.Store(true)
			client.Send(onPort(port, wire.TXDelay, string(rune(port))), onPort(port, wire.Data, ours),
				onPort(port, wire.AckMode, "ID"+ours), onPort(port, wire.Hardware, "TXBUF:"))
			b.HearFrame(theirs)
			b.Input.Carrier.Store(false)
			b.WantFrames(ours, ours)
			screen += onPort(port, wire.Hardware, fmt.Sprint("TXBUF:", 2*len(ours))) + onPort(port, wire.Data, theirs) + onPort(port, wire.AckMode, "ID")
		}
		for port, b := range all {
			b.WantFrames()
			b.Want("TXDELAY", b.Access().TXDelay.String(), (time.Duration(port) * timeUnit).String())
		}
		all[0].Want("screen", client.Screen.String(), screen)
		all[0].Want("the log", all[0].Log.String(), "")
	})
}

type namedConn struct{ io.ReadWriteCloser }

func (namedConn) String() string { return "Fred" }

func TestAMissingRadioIsNamedWithItsClient(t *testing.T) {
	for count, cure := range map[int]string{1: "port 0, the only one", 3: "a port from 0 to 2"} {
		hosttest.RunSeveral(t, radios(count), func(all []hosttest.Bench) {
			client := all[0].Terminal(func(ctx context.Context, conn io.ReadWriteCloser, rig *stationtest.Rig) {
				KISS(ctx, namedConn{conn}, rig)
			})
			flood(client, 3, 100)
			client.Send(onPort(4, wire.TXDelay, "x"))
			for _, b := range all {
				b.WantFrames()
				b.Want("parameters", fmt.Sprint(b.Access()), fmt.Sprint(station.DefaultAccess))
			}
			all[0].WantSaidOnce("port 3; set Fred to "+cure, "port 4; set Fred to "+cure)
		})
	}
}

func TestAChecksumsMarkIsNeverTakenForARadio(t *testing.T) {
	smack := "\xC0\x90" + sample + string(binary.LittleEndian.AppendUint16(nil, smackChecksum([]byte("\x90"+sample)))) + "\xC0"
	flexNet := "\xC0\x20" + sample + "\x09\x1C\xC0"
	for count, want := range map[int][]int{2: {0, 1}, 3: {1}, 10: nil} { // the radios that send
		hosttest.RunSeveral(t, radios(count), func(all []hosttest.Bench) {
			all[0].Terminal(KISS).Send(smack, flexNet)
			for port, b := range all {
				if slices.Contains(want, port) {
					b.WantFrames(sample)
				}
				b.WantFrames()
			}
			if doubts := strings.Count(all[0].Log.String(), "or have a checksum"); doubts != 2-len(want) {
				t.Errorf("with %d radios the log is %s", count, all[0].Log)
			}
		})
	}
}

func TestPassingFramesToAnotherRadioIsNoEcho(t *testing.T) {
	hosttest.RunSeveral(t, radios(2), func(all []hosttest.Bench) {
		client := all[0].Terminal(KISS)
		var frames []string
		for i := range 20 {
			frames = append(frames, fmt.Sprint(sample, i))
			all[0].HearFrame(frames[i])
			client.Send(onPort(1, wire.Data, frames[i]))
		}
		all[1].WantFrames(frames...)
	})
}

func TestARadioThatCannotSendStopsNoOther(t *testing.T) {
	made := 0
	thirdHasNoOutput := func(config *station.RadioConfig, _ *stationtest.Air) {
		if made++; made == 3 {
			config.Transmitter = nil
		}
	}
	hosttest.RunSeveral(t, append(radios(3), modem.RTTY), func(all []hosttest.Bench) {
		client := all[0].Terminal(KISS)
		all[1].Input.Carrier.Store(true)
		flood(client, 1, 300)
		all[1].Input.End(errors.New("unplugged"))
		synctest.Wait()
		for port := range all {
			flood(client, 3-port, 1)
		}
		all[0].WantFrames(sample + "0")
		all[0].WantSaidOnce("256 frames left unsent", "a frame: radio 1: the radio has stopped", "KISS frame: radio 1: the radio has stopped",
			"radio 2: transmitting is off", "radio 3: frames need a packet mode")
	}, thirdHasNoOutput)
}

func TestAFullQueueStopsNoOtherRadio(t *testing.T) {
	const room = 256 + 1024
	for count, refusals := range map[int]int{room: 0, room + 100: 1} {
		hosttest.RunSeveral(t, radios(2), func(all []hosttest.Bench) {
			client := all[0].Terminal(KISS)
			all[1].Input.Carrier.Store(true)
			client.Send(data(sample))
			frames := flood(client, 1, count)
			client.Send(data(sample))
			all[0].WantFrames(sample, sample)

			client.Close() // what it has written outlasts it
			all[1].Input.Carrier.Store(false)
			all[1].WantFrames(frames[:room]...)
			if strings.Count(all[0].Log.String(), "dropped a KISS frame: radio 1: too many") != refusals {
				t.Errorf("after %d frames the log is %s", count, all[0].Log)
			}
		})
	}
}

func TestAClientOfOneRadioAmongSeveralLosesNothing(t *testing.T) {
	hosttest.RunSeveral(t, radios(2), func(all []hosttest.Bench) {
		all[1].Input.Carrier.Store(true)
		time.AfterFunc(time.Minute, func() { all[1].Input.Carrier.Store(false) })
		all[1].WantFrames(flood(all[0].Terminal(KISS), 1, 2000)...)
	})
}

func TestStopDropsWhatIsSetAsideForThatRadioAlone(t *testing.T) {
	hosttest.RunSeveral(t, radios(2), func(all []hosttest.Bench) {
		client := all[0].Terminal(KISS)
		for _, b := range all {
			b.Input.Carrier.Store(true)
		}
		frames, _ := flood(client, 0, 400), flood(client, 1, 400)
		all[1].Abort()
		for _, b := range all {
			b.Input.Carrier.Store(false)
		}
		all[0].WantFrames(frames...)
		all[1].WantFrames()
		all[0].WantSaidOnce("radio 1: the operator has stopped")
	})
}

func TestACommandPortsRadioIsPortZero(t *testing.T) {
	hosttest.RunSeveral(t, radios(2), func(all []hosttest.Bench) {
		client := all[1].Terminal(func(ctx context.Context, conn io.ReadWriteCloser, rig *stationtest.Rig) {
			ServeUntilLeft(ctx, host.NewSession(conn, rig.Radio.Log()), rig.Radio, false)
		})
		client.Send(data(sample), onPort(1, wire.Data, sample))
		all[0].HearFrame(sample + "0")
		all[1].HearFrame(sample + "1")
		all[0].WantFrames()
		all[1].WantFrames(sample)
		all[1].Want("screen", client.Screen.String(), data(sample+"1"))
	})
}
