package fldigi

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"time"

	"markspace/internal/dsp"
	"markspace/internal/testkit/channel"
	"markspace/modem"
)

const (
	// speed is how many times faster than life fldigi is fed. It drops audio
	// that it cannot keep up with, as it may on a busy machine.
	speed = 10
	// peak leaves its resampler some room.
	peak = 0.7
)

var settle = channel.Silence(2, Rate)

// tune chooses the modem for RTTY at 45 Bd, CW or PSK.
func (f *Fldigi) tune(s modem.Settings) error {
	s = s.WithDefaults()
	baud := strconv.Itoa(int(math.Round(s.PSKBaud())))
	name := map[modem.Mode]string{modem.RTTY: "RTTY", modem.CW: "CW", modem.PSK31: "BPSK" + baud, modem.QPSK31: "QPSK" + baud}[s.Mode]
	err := cmp.Or(f.set("modem.set_by_name", name), f.play(settle))
	if s.Mode == modem.CW && f.CWFilterHz > 0 {
		err = cmp.Or(err, f.set("modem.set_bandwidth", f.CWFilterHz))
	}
	return cmp.Or(err,
		f.set("modem.set_carrier", int(cmp.Or(s.ToneHz, (s.MarkHz+s.SpaceHz)/2))),
		f.set("main.set_reverse", s.Reverse || s.MarkHz < s.SpaceHz), f.set("main.set_afc", s.Mode == modem.RTTY), f.play(settle))
}

// Decode returns what fldigi copies, with its squelch off.
func (f *Fldigi) Decode(s modem.Settings, audio []float32) (string, error) {
	if err := cmp.Or(f.tune(s), f.set("text.clear_rx"), f.play(slices.Concat(channel.Normalize(audio, peak), settle, settle, settle))); err != nil {
		return "", err
	}
	length, err := f.call("text.get_rx_length")
	count, _ := strconv.Atoi(length)
	encoded, errText := f.call("text.get_rx", 0, count)
	decoded, errDecode := base64.StdEncoding.DecodeString(encoded)
	return string(decoded), cmp.Or(err, errText, errDecode)
}

// Encode returns the audio that fldigi sends for plain text. That takes real time.
func (f *Fldigi) Encode(s modem.Settings, text string) ([]float32, error) {
	var raw bytes.Buffer
	recorder := exec.Command("parec", "--device", sink+".monitor", "--format=s16le", "--channels=1", "--rate", strconv.Itoa(Rate), "--latency-msec=200")
	recorder.Env, recorder.Stdout = f.env, &raw
	if err := recorder.Start(); err != nil {
		return nil, err
	}
	const thenReceive = "^r"
	err := cmp.Or(f.tune(s), f.set("text.add_tx", text+thenReceive), f.set("main.tx"), f.awaitState("TX"), f.awaitState("RX"))
	_, _ = recorder.Process.Signal(os.Interrupt), recorder.Wait() // it ends by our signal, which is no news
	audio := make([]float32, raw.Len()/2)
	dsp.FromInt16(audio, raw.Bytes())
	return audio, err
}

func (f *Fldigi) awaitState(want string) error {
	return f.await("fldigi to go to "+want, func() error {
		state, err := f.call("main.get_trx_state")
		if err == nil && state != want {
			err = errors.New("it is in " + state)
		}
		return err
	})
}

func (f *Fldigi) play(samples []float32) error {
	const blocksPerSecond = 5
	for block := range slices.Chunk(samples, Rate/blocksPerSecond) {
		var raw []byte
		for _, sample := range block {
			raw = binary.LittleEndian.AppendUint16(raw, uint16(int16(sample*math.MaxInt16)))
		}
		errDeadline := f.pipe.SetWriteDeadline(time.Now().Add(patience))
		_, errWrite := f.pipe.Write(raw)
		if err := cmp.Or(errDeadline, errWrite, f.ctx.Err()); err != nil {
			return fmt.Errorf("fldigi takes no audio: %w", err)
		}
		time.Sleep(time.Second / blocksPerSecond / speed)
	}
	return nil
}
