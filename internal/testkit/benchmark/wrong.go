package main

import (
	"bytes"
	"cmp"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/base/crash"
	"markspace/internal/testkit/channel"
	"markspace/modem"
	"markspace/modem/packet"
)

const (
	// batchFrames go to one receiver, over one draw of the path.
	batchFrames = 20
	// batchesEach, for each of the 20 hard paths, make 100,000 frames.
	batchesEach = 250
)

// A hardPath is one on which many frames are lost, so that the receiver tries
// all that it knows. Its sample rate is about the lowest that will do, for speed.
type hardPath struct {
	mode    modem.Mode
	rate    int
	name    string
	path    path
	ratio   float64 // dB
	collide bool    // frames come in pairs that overlap
}

var hardPaths = []hardPath{
	{modem.AFSK300, 5000, "White noise", whiteNoise, -5, false},
	{modem.AFSK300, 5000, "CCIR moderate", sky(channel.Moderate), 8, false},
	{modem.AFSK300, 5000, "CCIR moderate", sky(channel.Moderate), 15, false},
	{modem.AFSK300, 5000, "CCIR poor", sky(channel.Poor), 15, false},
	{modem.AFSK300, 5000, "Collisions", whiteNoise, 10, true},
	{modem.AFSK1200, 6000, "White noise", whiteNoise, 1, false},
	{modem.AFSK1200, 6000, "White noise", whiteNoise, 2, false},
	{modem.AFSK1200, 6000, "White noise", whiteNoise, 3, false},
	{modem.AFSK1200, 18_000, "FM, flat", fm(channel.FMLink{}), 3, false},
	{modem.AFSK1200, 18_000, "FM, de-emphasis only", fm(channel.FMLink{DeEmphasis: true}), 4, false},
	{modem.AFSK1200, 6000, "Flat fading", sky(channel.SkyPath{SpreadHz: 2}), 12, false},
	{modem.AFSK1200, 6000, "Collisions", whiteNoise, 15, true},
	{modem.G3RUH9600, 24_000, "White noise", whiteNoise, 11, false},
	{modem.G3RUH9600, 24_000, "White noise", whiteNoise, 12, false},
	{modem.G3RUH9600, 32_000, "FM, flat", fm(channel.FMLink{}), 5, false},
	{modem.G3RUH9600, 32_000, "FM, flat", fm(channel.FMLink{}), 6, false},
	{modem.G3RUH9600, 32_000, "FM, flat", fm(channel.FMLink{}), 7, false},
	{modem.G3RUH9600, 32_000, "FM, flat", fm(channel.FMLink{}), 8, false},
	{modem.G3RUH9600, 32_000, "FM, flat", fm(channel.FMLink{}), 9, false},
	{modem.G3RUH9600, 24_000, "Collisions", whiteNoise, 25, true},
}

func (p hardPath) heads() []string {
	return []string{"`" + string(p.mode) + "`", p.name, fmt.Sprint(p.ratio)}
}

// traffic is what is sent over a path.
type traffic struct {
	framing modem.Framing
	frame   func(*rand.Rand) []byte
}

// A tally counts frames. Those that were repaired or wrong are among the delivered.
type tally struct{ sent, delivered, repaired, wrong int }

func (t *tally) add(other tally) {
	*t = tally{t.sent + other.sent, t.delivered + other.delivered, t.repaired + other.repaired, t.wrong + other.wrong}
}

func (t tally) row(heads ...string) []string {
	return append(heads, fmt.Sprint(t.sent), fmt.Sprint(t.delivered), fmt.Sprint(t.repaired), fmt.Sprint(t.wrong))
}

// wrongFrames counts the frames that are delivered and were never sent.
func (b *bench) wrongFrames() (string, error) {
	results := table{{"Mode", "Path", "dB", "Sent", "Delivered", "Repaired", "Wrong"}}
	var total tally
	for _, p := range hardPaths {
		counted, err := p.runBatches(b, traffic{modem.AX25, mixedTraffic}, batchesEach)
		if err != nil {
			return "", err
		}
		total.add(counted)
		results = append(results, counted.row(p.heads()...))
	}
	return append(results, total.row("All", "", "")).String() + "\n" + total.wrongShare(), nil
}

func (t tally) wrongShare() string {
	if t.wrong == 0 {
		return fmt.Sprintf("None of the %d frames delivered is wrong.\n", t.delivered)
	}
	return fmt.Sprintf("That is 1 wrong frame in %d delivered.\n", t.delivered/t.wrong)
}

// runBatches shares the batches among the cores. Each has its own seed, so their
// number does not change the result.
func (p hardPath) runBatches(b *bench, sent traffic, batches int) (total tally, err error) {
	cores := runtime.GOMAXPROCS(0)
	tallies, errs := make([]tally, cores), make([]error, cores)
	var workers sync.WaitGroup
	for core := range cores {
		workers.Go(func() {
			defer crash.Guard()
			for batch := core; batch < batches && errs[core] == nil; batch += cores {
				counted, err := p.runBatch(sent, batch)
				tallies[core].add(counted)
				errs[core] = cmp.Or(err, b.ctx.Err())
			}
		})
	}
	workers.Wait()
	for _, counted := range tallies {
		total.add(counted)
	}
	return total, cmp.Or(errs...)
}

func (p hardPath) runBatch(t traffic, batch int) (tally, error) {
	receiver, err := packet.NewReceiver(modem.Settings{Mode: p.mode}, p.rate)
	if err != nil {
		return tally{}, err
	}
	audio, sent, err := p.send(t, batch)
	var heard modem.Transcript
	receiver.Receive(audio, &heard)
	receiver.Flush(&heard)
	return count(sent, heard.Frames), err
}

func count(sent [][]byte, heard []modem.Frame) tally {
	counted := tally{sent: len(sent), delivered: len(heard)}
	for _, frame := range heard {
		if frame.Repaired {
			counted.repaired++
		}
		if !slices.ContainsFunc(sent, func(data []byte) bool { return bytes.Equal(data, frame.Data) }) {
			counted.wrong++
		}
	}
	return counted
}

// send makes the frames of one batch, and the audio that the path makes of them.
func (p hardPath) send(t traffic, batch int) (audio []float32, sent [][]byte, err error) {
	const (
		leadFlags, gapBits = 10, 100
		// The second of two colliding senders is up to so many dB weaker or stronger.
		collisionSpread = 10
	)
	random := channel.Seeded(uint64(crc32.ChecksumIEEE(fmt.Append(nil, p.mode, p.name, p.ratio)))<<32 | uint64(batch))
	gap := channel.Silence(gapBits/modem.Settings{Mode: p.mode}.WithDefaults().Baud, p.rate)
	var before []float32
	for number := range batchFrames {
		frame := t.frame(random)
		signal, err := transmission(random, modem.Settings{Mode: p.mode, Framing: t.framing}, p.rate, frame, leadFlags)
		if err != nil {
			return nil, nil, err
		}
		if sent = append(sent, frame); p.collide && number%2 == 1 {
			start := len(audio) - len(gap) - random.IntN(len(before))
			overlaid := make([]float32, max(len(audio)-len(gap)-start, len(signal)))
			copy(overlaid, audio[start:])
			audio, signal = audio[:start], channel.Mix(overlaid, signal, collisionSpread*(2*random.Float64()-1))
		}
		audio, before = append(append(audio, signal...), gap...), signal
	}
	return p.path(random, audio, channel.TonePower, p.rate, p.ratio), sent, nil
}

// mixedTraffic makes a frame with 10 to 70 bytes of information. Seven in ten
// are text, two are binary, and one is binary with no AX.25 addresses.
func mixedTraffic(random *rand.Rand) []byte {
	const shortest, longest = 10, 70
	length := shortest + random.IntN(longest-shortest+1)
	from := ax25.Address{Call: "N0CALL", SSID: uint8(random.IntN(16))}
	frame := ax25.NewUI(from, ax25.Address{Call: "APZMKS"}, nil, []byte(channel.Groups(random, length+1))[:length]).Bytes()
	var binary []byte
	switch random.IntN(10) {
	case 0:
		binary = frame
	case 1, 2:
		binary = frame[len(frame)-length:]
	}
	for i := range binary {
		binary[i] = byte(random.Uint32())
	}
	return frame
}

// linkTraffic makes every other frame an acknowledgement, which in IL2P has nothing but
// the weak code of the header.
func linkTraffic(random *rand.Rand) []byte {
	if random.IntN(2) == 0 {
		return mixedTraffic(random)
	}
	from, to := ax25.Address{Call: "N0CALL", SSID: uint8(random.IntN(16))}, ax25.Address{Call: "N0CALL", SSID: uint8(random.IntN(16))}
	return ax25.Frame{From: from, To: to, Kind: ax25.RR, Response: true, NR: uint8(random.IntN(8))}.Bytes()
}

// transmission sends one frame from a sender whose clock is a little off.
func transmission(random *rand.Rand, settings modem.Settings, rate int, frame []byte, leadFlags int) ([]float32, error) {
	const clockError = 0.003
	sender, clock := settings.WithDefaults(), 1+clockError*(2*random.Float64()-1)
	sender.Baud, sender.MarkHz, sender.SpaceHz = clock*sender.Baud, clock*sender.MarkHz, clock*sender.SpaceHz
	transmitter, err := packet.NewTransmitter(sender, rate)
	if err != nil {
		return nil, err
	}
	flag := time.Duration(8 / sender.Baud * float64(time.Second))
	return transmitter.End(transmitter.Frame(transmitter.Begin(nil, time.Duration(leadFlags)*flag), frame), 3*flag), nil
}
