package audio

import (
	"io"
	"testing"
	"testing/synctest"
	"time"

	"markspace/internal/testkit/channel"
)

func TestABarePipeWarnsOfAWrongFormat(t *testing.T) {
	const rate, blocks = 48_000, 300
	mono := channel.Noise(channel.Seeded(1), 1, 2400)
	var stereo []float32
	for _, sample := range mono[:len(mono)/2] {
		stereo = append(stereo, sample, sample)
	}
	at := func(hz int) time.Duration { return time.Duration(len(mono)) * time.Second / time.Duration(hz) }
	for name, c := range map[string]struct {
		block            []float32
		writing, reading time.Duration // a block
		logged           []string
	}{
		"as expected":       {mono, at(rate), 0, nil},
		"all at once":       {mono, 0, 0, nil},
		"a slow reader":     {mono, 0, at(24_000), nil},
		"a halting writer":  {mono, time.Second, 0, nil},
		"at no usual speed": {mono, at(37_000), 0, nil},
		"another rate":      {mono, at(24_000), 0, []string{"--rate 24000"}},
		"two receivers":     {mono, at(2 * rate), 0, []string{"probably stereo"}},
		"stereo":            {stereo, 0, 0, []string{"brings stereo"}},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				ours, theirs := io.Pipe()
				go func() {
					defer theirs.Close()
					for range blocks {
						time.Sleep(c.writing)
						_, _ = theirs.Write(appendSigned16(nil, c.block))
					}
				}()
				logger, logged := newLog()
				in, buffer := bareStream{from: ours, formatWatcher: formatWatcher{rate: rate, log: logger}}, make([]byte, inputBytes)
				for err := error(nil); err == nil; time.Sleep(c.reading) {
					_, err = in.Read(buffer)
				}
				logged.expect(t, c.logged...)
			})
		})
	}
}
