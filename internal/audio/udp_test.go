package audio

import (
	"net"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/testkit/channel"
)

func TestUDPWarnsOfWhatArrives(t *testing.T) {
	noise := channel.Noise(channel.Seeded(1), 1, 960)
	var doubled, oneSided []float32
	for _, sample := range noise[:480] {
		doubled, oneSided = append(doubled, sample, sample), append(oneSided, 0, sample)
	}
	for name, c := range map[string]struct {
		datagram      []float32
		hz            int // samples a second, of all channels
		late, lasting time.Duration
		logged        []string
	}{
		"as expected":     {noise, 48_000, 0, time.Minute, nil},
		"closed squelch":  {make([]float32, 960), 48_000, 0, time.Minute, nil},
		"clipped hum":     {slices.Concat(slices.Repeat([]float32{1}, 480), slices.Repeat([]float32{-1}, 480)), 48_000, 0, time.Minute, nil},
		"late":            {noise, 48_000, time.Hour, time.Minute, []string{"nothing is arriving", "audio is arriving"}},
		"another rate":    {noise, 44_100, 0, time.Minute, []string{"--rate 44100"}},
		"briefly":         {noise, 22_050, 0, time.Second, []string{"--rate 22050"}},
		"an odd rate":     {noise, 37_500, 0, time.Minute, []string{"samples a second, not 48000"}},
		"two receivers":   {noise, 96_000, 0, time.Minute, []string{"probably stereo"}},
		"doubled":         {doubled, 96_000, 0, time.Second / 10, []string{"brings stereo"}},
		"one side of two": {oneSided, 96_000, 0, time.Second / 10, []string{"brings stereo"}},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				ours, theirs := net.Pipe()
				go func() {
					defer theirs.Close()
					time.Sleep(c.late)
					random, every := channel.Seeded(2), time.Duration(len(c.datagram))*time.Second/time.Duration(c.hz)
					for began, due := time.Now(), time.Duration(0); due < c.lasting; due += every {
						jitter := time.Duration(random.IntN(40)) * time.Millisecond
						time.Sleep(time.Until(began.Add(due + jitter)))
						_, _ = theirs.Write(appendSigned16(nil, c.datagram))
					}
					time.Sleep(time.Minute)
				}()
				logger, logged := newLog()
				in := datagrams{socket: ours, formatWatcher: formatWatcher{rate: 48_000, log: logger}, last: time.Now()}
				buffer := make([]byte, maxDatagramBytes)
				for err := error(nil); err == nil; {
					_, err = in.Read(buffer)
				}
				logged.expect(t, c.logged...)
			})
		})
	}
}
