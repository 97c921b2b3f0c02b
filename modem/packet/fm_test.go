package packet

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"markspace/internal/dsp"
	"markspace/internal/testkit/channel"
	"markspace/internal/testkit/modemtest"
	"markspace/modem"
)

const iqRate = 24_000

var bell202 = modem.Settings{Mode: modem.AFSK1200}

func noCarrier(seconds float64, rate int) []complex64 {
	return make([]complex64, int(seconds*float64(rate)))
}

// keyed sends each frame by itself, with the carrier off around it.
func keyed(s modem.Settings, sender channel.FMSender, rate, flags int, frames [][]byte) []complex64 {
	iq := noCarrier(0.2, rate)
	for _, frame := range frames {
		iq = slices.Concat(iq, sender.Modulate(transmit(s, rate, flags, frame), rate), noCarrier(0.15, rate))
	}
	return iq
}

func weakened(iq []complex64, rate int, cnr float64) []complex64 {
	return channel.AddIQNoise(channel.Seeded(7), iq, rate, cnr)
}

func hearIQ(receiver modem.IQReceiver, iq []complex64) []modem.Frame {
	var heard modem.Transcript
	receiver.ReceiveIQ(iq, &heard)
	receiver.Flush(&heard)
	return heard.Frames
}

func receiveIQ(s modem.Settings, rate int, iq []complex64) []modem.Frame {
	return hearIQ(must(NewFMReceiver(s, rate)), iq)
}

// discriminated is what the discriminator copies by itself.
func discriminated(rate int, iq []complex64) []modem.Frame {
	receiver := must(NewFMReceiver(bell202, rate))
	receiver.(*fmReceiver).waveform = nil
	return hearIQ(receiver, iq)
}

// An ifReceiver takes a real signal at a quarter of its rate, so that the tests
// of audio receivers can serve.
type ifReceiver struct {
	modem.IQReceiver
	count int
	iq    []complex64
}

var quarterTurns = [4]complex64{1, 1i, -1, -1i}

func (r *ifReceiver) Receive(samples []float32, out modem.Sink) {
	r.iq = r.iq[:0]
	for _, sample := range samples {
		r.iq = append(r.iq, dsp.Scale(quarterTurns[-r.count&3], sample))
		r.count++
	}
	r.ReceiveIQ(r.iq, out)
}

func atIF(iq []complex64) []float32 {
	samples := make([]float32, len(iq))
	for i, sample := range iq {
		samples[i] = real(sample * quarterTurns[i&3])
	}
	return channel.Normalize(samples, 1)
}

func TestFMContract(t *testing.T) {
	const rate = 48_000
	for mode, cnr := range map[modem.Mode]float64{modem.AFSK1200: 3, modem.G3RUH9600: 14} {
		s, frames := modem.Settings{Mode: mode}, someFrames(1, 1)
		iq := keyed(s, channel.FMSender{}, rate, 16, frames)
		t.Run(string(mode), func(t *testing.T) {
			modemtest.TestReceiver(t, modemtest.Subject{
				New: func(s modem.Settings, rate int) (modem.Receiver, error) {
					receiver, err := NewFMReceiver(s, rate)
					return &ifReceiver{IQReceiver: receiver}, err
				},
				Settings: s, Rate: rate, Frames: frames, NoiseSeconds: 20, PauseSeconds: 0.5,
				FrameAllocations: 11,                                             // its bytes, and its addresses and text each time that it is judged
				Signal:           atIF(iq), Noisy: atIF(weakened(iq, rate, cnr)), // the image's noise costs 3 dB
			})
		})
	}
}

func TestFMRefusesWhatItCannotReceive(t *testing.T) {
	for _, c := range []struct {
		mode modem.Mode
		rate int
	}{{modem.AFSK300, 48_000}, {modem.RTTY, 48_000}, {modem.AFSK1200, leastIQRate - 1}, {modem.G3RUH9600, mostIQRate + 1}} {
		if _, err := NewFMReceiver(modem.Settings{Mode: c.mode}, c.rate); err == nil {
			t.Errorf("%s at %d Hz was accepted", c.mode, c.rate)
		}
	}
}

func TestFMAtAnyRate(t *testing.T) {
	frames := someFrames(1, 2)
	for _, rate := range []int{leastIQRate, 31_250, 47_999, 50_000, mostIQRate} {
		for mode, cnr := range map[modem.Mode]float64{modem.AFSK1200: 0, modem.G3RUH9600: 12} {
			t.Run(fmt.Sprint(mode, "/", rate), func(t *testing.T) {
				s := modem.Settings{Mode: mode}
				wantFrames(t, receiveIQ(s, rate, weakened(keyed(s, channel.FMSender{}, rate, 16, frames), rate, cnr)), frames, len(frames))
			})
		}
	}
}

// Around its threshold the discriminator copies some frames of a transmission and not others.
func TestTheTwoFMDecodersGiveEachFrameOnceAndInOrder(t *testing.T) {
	frames := someFrames(2, 12)
	frames = append(frames, frames[11], frames[11][:headerBytes], frames[11][:headerBytes]) // true repeats
	iq := weakened(channel.FMSender{}.Modulate(transmit(bell202, iqRate, 16, frames...), iqRate), iqRate, 3)
	if some := len(discriminated(iqRate, iq)); some < 3 || some > len(frames)-3 {
		t.Errorf("the discriminator copies %d frames, so the decoders do not take turns", some)
	}
	wantFrames(t, receiveIQ(bell202, iqRate, iq), frames, len(frames))
}

func TestFMOfAnyAmplitude(t *testing.T) {
	frames := someFrames(1, 1)
	for _, gain := range []float32{1e-6, 30_000} {
		iq := weakened(keyed(bell202, channel.FMSender{}, iqRate, 16, frames), iqRate, 0)
		for i, sample := range iq {
			iq[i] = dsp.Scale(sample, gain)
		}
		wantFrames(t, receiveIQ(bell202, iqRate, iq), frames, 1)
	}
}

func TestOtherTonesOnFM(t *testing.T) {
	s, frames := modem.Settings{Mode: modem.AFSK1200, Baud: 1100, MarkHz: 2100, SpaceHz: 1300}, someFrames(1, 2)
	wantFrames(t, receiveIQ(s, iqRate, weakened(keyed(s, channel.FMSender{}, iqRate, 16, frames), iqRate, 1)), frames, len(frames))
}

// A signal that is too weak to copy goes through every way of reading.
func TestAWeakFMSignalAllocatesNothing(t *testing.T) {
	iq := weakened(keyed(bell202, channel.FMSender{}, iqRate, 16, someFrames(1, 2)), iqRate, -4)
	receiver := must(NewFMReceiver(bell202, iqRate))
	receiver.ReceiveIQ(weakened(keyed(bell202, channel.FMSender{}, iqRate, 16, someFrames(1, 1)), iqRate, 0), modemtest.Discard)
	if allocations := testing.AllocsPerRun(2, func() { receiver.ReceiveIQ(iq, modemtest.Discard) }); allocations > 0 {
		t.Errorf("%g allocations", allocations)
	}
}

func TestFMFlushLosesNothing(t *testing.T) {
	frames := someFrames(1, 1)
	iq := channel.FMSender{}.Modulate(transmit(bell202, iqRate, 8, frames...), iqRate)
	wantFrames(t, receiveIQ(bell202, iqRate, weakened(iq, iqRate, 0)), frames, 1)
}

func TestFramesDescribeTheirCarrier(t *testing.T) {
	const rate = 48_000
	for _, c := range []struct {
		mode   modem.Mode
		sender channel.FMSender
		cnrs   []float64
	}{
		{modem.AFSK1200, channel.FMSender{DeviationHz: 3000}, []float64{-1, 4, 10, 25}},
		{modem.AFSK1200, channel.FMSender{DeviationHz: 2000, OffsetHz: 2500}, []float64{1, 6, 15}},
		{modem.AFSK1200, channel.FMSender{DeviationHz: 4500, OffsetHz: -800, PreEmphasis: true}, []float64{0, 6, 15}},
		{modem.G3RUH9600, channel.FMSender{DeviationHz: 3000, OffsetHz: 1000}, []float64{6, 11, 18}},
		{modem.G3RUH9600, channel.FMSender{DeviationHz: 4000, OffsetHz: -500}, []float64{10, 15}},
	} {
		s := modem.Settings{Mode: c.mode}
		iq, deviationHz := keyed(s, c.sender, rate, 16, someFrames(1, 2)), c.sender.DeviationHz
		if c.mode == modem.G3RUH9600 {
			deviationHz /= pulsePeak
		}
		for _, cnr := range c.cnrs {
			heard := receiveIQ(s, rate, weakened(iq, rate, cnr))
			if len(heard) != 2 {
				t.Errorf("%s, %+v at %g dB: %d frames of 2", c.mode, c.sender, cnr, len(heard))
			}
			for _, got := range heard {
				if math.Abs(got.OffsetHz-c.sender.OffsetHz) > 100 || math.Abs(got.DeviationHz/deviationHz-1) > 0.1 || math.Abs(got.CNR-cnr) > 1 {
					t.Errorf("%s, %+v at %g dB: offset %.0f Hz, deviation %.0f Hz, %.1f dB", c.mode, c.sender, cnr, got.OffsetHz, got.DeviationHz, got.CNR)
				}
			}
		}
	}
}

func TestFMCarrierDetectSpansATransmission(t *testing.T) {
	signal := channel.FMSender{}.Modulate(transmit(bell202, iqRate, 30, someFrames(1, 2)...), iqRate)
	iq, end := slices.Concat(noCarrier(1, iqRate), signal, noCarrier(1, iqRate)), 1+float64(len(signal))/iqRate
	for cnr, latest := range map[float64]float64{15: 0.1, 0: 0.35} {
		receiver := must(NewFMReceiver(bell202, iqRate))
		var changes []float64
		played := 0
		for block := range slices.Chunk(weakened(iq, iqRate, cnr), iqRate/1000) {
			receiver.ReceiveIQ(block, modemtest.Discard)
			if played += len(block); receiver.Status().Carrier != (len(changes)%2 == 1) {
				changes = append(changes, float64(played)/iqRate)
			}
		}
		if len(changes) != 2 || changes[0] < 1 || changes[0] > 1+latest || changes[1] < end || changes[1] > end+latest {
			t.Errorf("at %g dB a signal from 1 to %.3f s changed the carrier at %.3f", cnr, end, changes)
		}
	}
}
