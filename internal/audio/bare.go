package audio

import (
	"bytes"
	"encoding/binary"
	"io"
	"log/slog"
	"time"

	"markspace/internal/base/notice"
)

// wrongFormat is the name of that fault.
const wrongFormat = "wrong format"

// A formatWatcher warns, once, if samples without a header seem not to be
// 16-bit mono at the expected rate. Nothing else would tell: they only fail to decode.
type formatWatcher struct {
	name string
	rate int // Hz, as expected
	log  *slog.Logger

	pace   paceMeter // since the last pause
	warned bool
}

func (w *formatWatcher) arrived(data []byte) {
	w.pace.add(time.Now(), len(data)/2)
	switch {
	case w.warned:
	case looksStereo(data):
		w.warn("brings stereo; set the sender to 16-bit mono")
	case looksUnsigned8(data):
		w.warn("brings unsigned bytes, not 16-bit audio; if it is the I/Q of a dongle, add --iq cu8")
	}
}

func (w *formatWatcher) warn(complaint string) {
	if complaint != "" && !w.warned {
		w.warned = true
		notice.Raise(w.log, wrongFormat, w.name+" "+complaint)
	}
}

// A bareStream watches a pipe or file without a header. Unlike UDP, it may
// rightly come at any pace. So the pace counts only if the writer sets it, and
// keeps to one usual rate for two windows in a row.
type bareStream struct {
	from io.Reader
	formatWatcher

	waited  time.Duration // for the writer, in this window
	suspect string        // the last window's complaint
}

func (b *bareStream) Read(data []byte) (int, error) {
	asked := time.Now()
	n, err := b.from.Read(data)
	if wait := time.Since(asked); wait < pauseAfter {
		b.waited += wait
	} else {
		b.pace, b.waited = paceMeter{}, 0
	}
	if b.arrived(data[:n]); b.pace.lasted() >= paceWindow {
		b.endWindow()
	}
	return n, err
}

func (b *bareStream) endWindow() {
	complaint := ""
	if b.waited > b.pace.lasted()/2 {
		complaint = b.pace.complaint(b.rate)
	}
	if complaint == b.suspect {
		b.warn(complaint)
	}
	b.pace, b.waited, b.suspect = paceMeter{}, 0, complaint
}

// looksStereo knows the two kinds of stereo that a radio's one channel makes: the
// same on both sides, or one side silent. Mono does not stay so for a whole block.
func looksStereo(data []byte) bool {
	const leastChanges = 32 // so that neither silence nor a clipped hum passes
	same, leftSilent, rightSilent, changes := true, true, true, 0
	for i := 4; i+4 <= len(data); i += 4 {
		left, right := binary.LittleEndian.Uint16(data[i:]), binary.LittleEndian.Uint16(data[i+2:])
		same, leftSilent, rightSilent = same && left == right, leftSilent && left == 0, rightSilent && right == 0
		if !same && !leftSilent && !rightSilent {
			return false
		}
		if !bytes.Equal(data[i-4:i], data[i:i+4]) {
			changes++
		}
	}
	return changes >= max(leastChanges, len(data)/4/2)
}

// looksUnsigned8 knows bytes that keep near 128. The low bytes of 16-bit audio
// take any value, and its high bytes keep near 0 and 255.
func looksUnsigned8(data []byte) bool {
	const (
		looked       = 256 // bytes
		meanDistance = 40  // from 128; that of random bytes is 64, give or take 2.3
	)
	if len(data) < looked {
		return false
	}
	distance := 0
	for _, value := range data[:looked] {
		distance += max(int(value)-128, 128-int(value))
	}
	return distance < meanDistance*looked
}
