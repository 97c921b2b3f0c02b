package audio

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"markspace/internal/audio/iq"
	"markspace/internal/dsp"
)

// openIQRecording opens a file or pipe of I/Q. A header is believed before the
// options, and those before the metadata or the name.
func (s *source) openIQRecording(spec string, o Options) (_ stream, err error) {
	recording := iq.FromName(spec)
	if iq.IsSigMF(spec) {
		if recording, err = iq.ReadSigMF(spec); err != nil {
			return stream{}, err
		}
	}
	if recording.Retuned {
		s.log.Warn(s.name + " was retuned while it was recorded; all of it is read as if at " + iq.FormatHz(recording.CenterHz))
	}
	in, err := s.openInput(recording.Path, o)
	if err != nil {
		return stream{}, err
	}
	if err := cmp.Or(in.skip(recording.Start), awaitFirstByte(in)); err != nil {
		return stream{}, err
	}
	var wide stream
	if hasHeader(in) {
		wide, err = recognise(in, 0)
	} else {
		wide, err = openBareIQ(in, recording, o)
	}
	if err == nil {
		err = checkIQLimits(int64(wide.rate), int64(wide.channels))
	}
	if err != nil {
		return stream{}, err
	}
	return s.channelize(wide, o.IQ.Band(wide.rate, cmp.Or(in.centerHz, recording.CenterHz)), o.IQ)
}

func checkIQLimits(rate, channels int64) error {
	if channels == 1 {
		return errors.New("it has one channel, so it is audio and not I/Q, which has two; leave out --iq")
	} else if channels != 2 {
		return fmt.Errorf("it has %d channels, and I/Q has two; save the I and the Q alone", channels)
	} else if err := iq.CheckRate(rate); err != nil {
		return fmt.Errorf("%w; resample it", err)
	}
	return nil
}

func openBareIQ(in *input, recording iq.Recording, o Options) (stream, error) {
	format, rate := cmp.Or(iq.FormatNamed(o.IQ.Format), recording.Format), cmp.Or(o.Rate, recording.Rate)
	switch {
	case format == iq.Format{} && isMP3(in):
		return stream{}, errors.New("it is MP3 audio, not I/Q; leave out --iq")
	case format == iq.Format{}:
		return stream{}, wrongUse("neither a header nor its name tells the format of its I/Q; give --iq cu8 (as from rtl_sdr), cs8, cs16 or cf32")
	case rate == 0:
		return stream{}, wrongUse("nothing tells the sample rate of its I/Q; give it in Hz, such as --rate 2400000")
	}
	samples := in.Reader
	if recording.Length > 0 {
		samples = bufio.NewReaderSize(io.LimitReader(in, recording.Length), inputBytes)
	}
	return stream{wholeSamples{newPCMReader(samples, iqEncoding(format), 2, toTheEnd), in}, rate, 2}, nil
}

func iqEncoding(format iq.Format) encoding {
	var order binary.ByteOrder = binary.LittleEndian
	if format.BigEndian {
		order = binary.BigEndian
	}
	switch format.Kind {
	case 'u':
		return unsigned(format.Bytes, order)
	case 'i':
		return signed(format.Bytes, order)
	case 'p':
		return phaseSteps()
	}
	return floating(format.Bytes, order)
}

// phaseSteps sums the output of rtl_fm back into I/Q, which lacks only its amplitude.
// Each 16 bits are one step of the carrier's phase, and give an I and a Q.
func phaseSteps() encoding {
	const turn, amplitude = 1 << 15, 0.5
	var phase uint16
	return encoding{1, func(samples []float32, data []byte) {
		for i := 0; i < len(samples); i += 2 {
			phase += binary.LittleEndian.Uint16(data[i:])
			z := amplitude * dsp.Phasor(float64(phase)/turn)
			samples[i], samples[i+1] = float32(real(z)), float32(imag(z))
		}
	}}
}

// wholeSamples warns of bytes that are left over, which may be the only sign of a wrong format.
type wholeSamples struct {
	*pcmReader
	from *input
}

func (w wholeSamples) read(samples []float32) (int, error) {
	n, err := w.pcmReader.read(samples)
	if errors.Is(err, io.EOF) && w.in.Buffered() > 0 {
		w.from.log.Warn(fmt.Sprintf("%s ends in the middle of a sample of %d bytes; unless it was cut off, check the format given to --iq",
			w.from.name, w.frameBytes))
	}
	return n, err
}
