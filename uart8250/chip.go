package uart8250

// A Chip is an 8250 as a polling program sees it. Interrupts, the modem lines
// and stick parity are not modelled. The zero value is a chip after reset,
// which can be programmed; use NewChip for one that is wired to a line too.
type Chip struct {
	sampleRate float64

	divisor  uint16
	control  byte // LCR
	status   byte // the receiver's half of LSR
	received byte
	holding  byte
	held     bool // holding waits to be sent

	clocked     bool // the divisor gives a rate that the samples can carry
	receiver    Receiver
	transmitter Transmitter
	shifting    []float32 // the character being sent
	shifted     int       // samples of it that have left
}

// NewChip returns a chip whose Tick is called sampleRate times a second.
func NewChip(sampleRate float64) *Chip { return &Chip{sampleRate: sampleRate} }

// Write stores a value in a register, as the processor's OUT does.
func (c *Chip) Write(register Register, value byte) {
	before := c.Format()
	latch := c.control&DLAB != 0
	switch {
	case register == DivisorLow && latch:
		c.divisor = c.divisor&0xFF00 | uint16(value)
	case register == DivisorHigh && latch:
		c.divisor = c.divisor&0x00FF | uint16(value)<<8
	case register == Data:
		c.holding, c.held = value, true
	case register == LineControl:
		c.control = value
	}
	if format := c.Format(); format != before {
		c.retime(format)
	}
}

// Read fetches a register, as the processor's IN does. Those that are not
// modelled read as zero.
func (c *Chip) Read(register Register) byte {
	latch := c.control&DLAB != 0
	switch {
	case register == DivisorLow && latch:
		return byte(c.divisor)
	case register == DivisorHigh && latch:
		return byte(c.divisor >> 8)
	case register == Data:
		c.status &^= DataReady
		return c.received
	case register == LineControl:
		return c.control
	case register == LineStatus:
		status := c.status | bitIf(!c.held, HoldingEmpty) | bitIf(!c.held && !c.sending(), ShiftEmpty)
		c.status &= DataReady
		return status
	}
	return 0
}

// Tick lets the time of one sample pass. It takes the level on the chip's
// input, RxD, and returns the level on its output, TxD. The chip stands still
// while its rate is zero, or above half the sample rate.
func (c *Chip) Tick(input float32) (output float32) {
	output = Mark
	if c.clocked {
		c.receive(input)
		output = c.transmit()
	}
	if c.control&SendBreak != 0 {
		return Space
	}
	return output
}

// retime restarts both halves of the chip in a new format.
func (c *Chip) retime(format Format) {
	samplesPerBit, err := format.samplesPerBit(c.sampleRate)
	c.clocked = err == nil
	c.receiver = Receiver{format: format, samplesPerBit: samplesPerBit, previous: Space}
	c.transmitter = Transmitter{format: format, samplesPerBit: samplesPerBit}
	c.shifting, c.shifted = c.shifting[:0], 0
}

func (c *Chip) receive(level float32) {
	char, done := c.receiver.Sample(level)
	if !done {
		return
	}
	c.received = char.Code
	c.status |= DataReady |
		bitIf(c.status&DataReady != 0, OverrunError) |
		bitIf(char.ParityError, ParityError) |
		bitIf(char.FramingError, FramingError) |
		bitIf(char.Break, BreakSeen)
}

func (c *Chip) transmit() float32 {
	if !c.sending() {
		if !c.held {
			return Mark
		}
		c.shifting, c.shifted, c.held = c.transmitter.Send(c.shifting[:0], c.holding), 0, false
	}
	c.shifted++
	return c.shifting[c.shifted-1]
}

func (c *Chip) sending() bool { return c.shifted < len(c.shifting) }

func bitIf(set bool, bit byte) byte {
	if set {
		return bit
	}
	return 0
}
