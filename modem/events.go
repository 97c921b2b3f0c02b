package modem

// A Char is one received code and what it prints.
type Char struct {
	Time float64 // seconds into the input at which it ended
	Mode Mode

	// Code is the code as it was sent: 0 to 31 in Baudot, else the
	// character's byte.
	Code byte

	// Text is what the code prints: nothing for a shift, several letters for
	// a Morse prosign. It may hold control characters, so make it safe before
	// showing it.
	Text string

	Confidence   float64 // from 0, a guess, to 1, certain
	ParityError  bool
	FramingError bool

	SNR     float64 // dB, in 3 kHz
	MarkHz  float64 // as measured; the pitch in CW and PSK31
	SpaceHz float64 // as measured; zero in CW and PSK31

	// Signal is zero, unless many signals are being copied at once. Then it is
	// a number from 1 up that stays with one station.
	Signal int
}

// A Frame is one received frame that its check sequence, or its code, has confirmed.
type Frame struct {
	Time float64 // seconds into the input at which it ended
	Mode Mode

	// Data is the frame without its check sequence. It belongs to the Sink.
	Data []byte

	// Repaired says that bits were changed to make the check sequence fit,
	// which leaves a small chance that the frame is wrong.
	Repaired bool

	Level float64 // dB below full scale of the audio, so zero or negative
	Tilt  float64 // dB by which the higher tone is the louder; zero in G3RUH
	SNR   float64 // dB, in 3 kHz

	// These describe the FM carrier of a frame from an [IQReceiver], whose
	// DeviationHz is never zero. From audio, all three are zero.
	OffsetHz    float64 // of the carrier, above the channel's centre
	DeviationHz float64 // peak of the louder tone; in G3RUH, at the middle of a bit
	CNR         float64 // dB of carrier to noise, in 12 kHz

	Framing Framing

	// Corrected counts the bytes that a Reed-Solomon code has mended. That is
	// no guess, so it does not make a frame Repaired.
	Corrected int

	// These describe the sender, as measured. One that was not measured is zero.
	MarkHz, SpaceHz float64 // in BPSK the carrier, and zero
	Baud            float64
	Seconds         float64 // that the frame took, from its opening flag or sync word
	LeadSeconds     float64 // of preamble heard before it; zero behind another frame
}

// A Transcript is a Sink that keeps everything, for short inputs.
type Transcript struct {
	Chars  []Char
	Frames []Frame
}

// Char keeps a character.
func (t *Transcript) Char(char Char) { t.Chars = append(t.Chars, char) }

// Frame keeps a frame.
func (t *Transcript) Frame(frame Frame) { t.Frames = append(t.Frames, frame) }

// Text joins what the characters print.
func (t *Transcript) Text() string {
	var text []byte
	for _, char := range t.Chars {
		text = append(text, char.Text...)
	}
	return string(text)
}
