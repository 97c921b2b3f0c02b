package uart8250

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"markspace/modem"
)

var teleprinter = Format{Baud: 50, Bits: 5, StopBits: 1.5}

// drawn makes four samples of each mark (-) and space (_) in a drawing.
func drawn(drawing string) (levels []float32) {
	for _, bit := range drawing {
		level := map[rune]float32{'-': Mark, '_': Space}[bit]
		levels = append(levels, level, level, level, level)
	}
	return levels
}

func receive(t rapid.TB, format Format, sampleRate float64, levels []float32) (chars []Char) {
	receiver, err := NewReceiver(format, sampleRate)
	if err != nil {
		t.Fatal(err)
	}
	for _, level := range levels {
		if char, done := receiver.Sample(level); done {
			chars = append(chars, char)
		}
	}
	return chars
}

func TestReceiverReadsDrawnLines(t *testing.T) {
	even := Format{Baud: 50, Bits: 7, Parity: modem.EvenParity, StopBits: 1}
	infinity := float32(math.Inf(1))
	for name, test := range map[string]struct {
		format Format
		levels []float32
		want   []Char
	}{
		"lowest bit first": {teleprinter, drawn("-_--___-"), []Char{{Code: 3, Margin: 1}}},
		"framing error":    {teleprinter, drawn("-_--____-"), []Char{{Code: 3, FramingError: true, Margin: 1}}},
		"one long break":   {teleprinter, drawn("-____________________-"), []Char{{FramingError: true, Break: true, Margin: 1}}},
		"stuck at space":   {teleprinter, drawn("__________"), nil},
		"glitch":           {teleprinter, slices.Concat([]float32{Mark, Space}, drawn("--------")), nil},
		"right parity":     {even, drawn("-_-_____-_-"), []Char{{Code: 'A', Margin: 1}}},
		"wrong parity":     {even, drawn("-_-_____---"), []Char{{Code: 'A', ParityError: true, Margin: 1}}},
		"weak bit":         {teleprinter, slices.Concat(drawn("-_-"), []float32{.25, .25, .25, .25}, drawn("___-")), []Char{{Code: 3, Margin: .25}}},
		"wild levels":      {teleprinter, slices.Concat([]float32{infinity, -infinity, infinity - infinity}, drawn("--_--___-")), []Char{{Code: 3, Margin: 1}}},
	} {
		if got := receive(t, test.format, 200, test.levels); !slices.Equal(got, test.want) {
			t.Errorf("%s: got %+v, want %+v", name, got, test.want)
		}
	}
}

func TestEveryFormatComesBackAtItsExactRate(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		format := Format{
			Baud:     rapid.Float64Range(40, 330).Draw(t, "baud"),
			Bits:     rapid.IntRange(5, 8).Draw(t, "bits"),
			Parity:   rapid.SampledFrom([]modem.Parity{"", modem.EvenParity, modem.OddParity}).Draw(t, "parity"),
			StopBits: rapid.Float64Range(1, 2).Draw(t, "stop"),
		}
		sampleRate := rapid.Float64Range(1400, 11025).Draw(t, "rate")
		codes := rapid.SliceOfN(rapid.ByteMax(format.dataMask()), 1, 40).Draw(t, "codes")
		transmitter, _ := NewTransmitter(format, sampleRate)
		levels := transmitter.Hold(nil, Mark, 1)
		var want []Char
		for _, code := range codes {
			levels, want = transmitter.Send(levels, code), append(want, Char{Code: code, Margin: 1})
		}
		if got := receive(t, format, sampleRate, levels); !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
		bits := 1 + float64(len(codes))*(float64(format.StopIndex())+format.StopBits)
		if exact := bits * sampleRate / format.Baud; math.Abs(float64(len(levels))-exact) > 0.501 {
			t.Errorf("%d samples, want %.1f", len(levels), exact)
		}
	})
}

func TestImpossibleFormatsAreRefused(t *testing.T) {
	for _, format := range []Format{
		{}, {math.NaN(), 5, "", 1}, {50, 9, "", 1}, {50, 5, "mark", 1}, {50, 5, "", 3}, {1e6, 8, "", 1},
	} {
		_, receiving := NewReceiver(format, 8000)
		_, sending := NewTransmitter(format, 8000)
		if receiving == nil || sending == nil || new(Chip).Program(format) == nil {
			t.Errorf("%+v was accepted", format)
		}
	}
}

func TestProgramWritesTheDataSheetsValues(t *testing.T) {
	for _, test := range []struct {
		format             Format
		control, high, low byte
	}{
		{Format{50, 5, modem.NoParity, 1.5}, 0x04, 0x09, 0x00},
		{Format{300, 7, modem.EvenParity, 1}, 0x1A, 0x01, 0x80},
		{Format{9600, 8, modem.OddParity, 2}, 0x0F, 0x00, 0x0C},
	} {
		var chip Chip
		if err := chip.Program(test.format); err != nil || chip.Format() != test.format {
			t.Errorf("%+v became %+v, %v", test.format, chip.Format(), err)
		}
		control := chip.Read(LineControl)
		chip.Write(LineControl, DLAB)
		if high, low := chip.Read(DivisorHigh), chip.Read(DivisorLow); control != test.control || high != test.high || low != test.low {
			t.Errorf("%+v: LCR %#x, divisor %#x %#x", test.format, control, high, low)
		}
	}
}

func TestLineStatusReportsEachErrorOnce(t *testing.T) {
	const idle = HoldingEmpty | ShiftEmpty
	for drawing, errors := range map[string]byte{
		"-_--____-":         0,
		"-_--___--":         ParityError,
		"-_--_____":         FramingError,
		"-________":         FramingError | BreakSeen,
		"-_--____-_--____-": OverrunError,
	} {
		chip := NewChip(200)
		_ = chip.Program(Format{50, 5, modem.EvenParity, 1})
		for _, level := range drawn(drawing) {
			chip.Tick(level)
		}
		first, second := chip.Read(LineStatus), chip.Read(LineStatus)
		chip.Read(Data)
		if third := chip.Read(LineStatus); first != idle|DataReady|errors || second != idle|DataReady || third != idle {
			t.Errorf("%s: LSR read %#x, %#x, and %#x after the data", drawing, first, second, third)
		}
	}
}

func TestChipSendsWithoutAllocating(t *testing.T) {
	chip := NewChip(200)
	_ = chip.Program(teleprinter)
	var line []float32
	allocations := testing.AllocsPerRun(3, func() {
		line = line[:0]
		chip.Write(Data, 3)
		for chip.Read(LineStatus)&ShiftEmpty == 0 {
			line = append(line, chip.Tick(Mark))
		}
	})
	if want := append(drawn("_--___-"), Mark, Mark); !slices.Equal(line, want) || allocations != 0 {
		t.Errorf("sent %v with %g allocations, want %v with none", line, allocations, want)
	}
	if chip.Write(LineControl, SendBreak); chip.Tick(Mark) != Space {
		t.Error("no break was sent")
	}
}
