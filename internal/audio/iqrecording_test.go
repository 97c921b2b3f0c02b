package audio

import (
	"archive/tar"
	"bytes"
	"encoding/binary"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"markspace/internal/audio/iq"
	"markspace/internal/dsp"
)

// Each test recording is a carrier 1 kHz above this frequency, in a band around 144.6 MHz.
const listenHz, wideRate = 144.65e6, 240_000

func carrier(amplitude float64) (i, q []float32) {
	for n := range wideRate / 20 {
		z := dsp.Phasor(51_000 * float64(n) / wideRate)
		i, q = append(i, float32(max(-1, min(amplitude*real(z), 0.995)))), append(q, float32(max(-1, min(amplitude*imag(z), 0.995))))
	}
	return i, q
}

func bare[T uint8 | int8 | int16 | uint16 | float32 | float64](order binary.ByteOrder, zero, fullScale float64, i, q []float32) string {
	var values []T
	for n := range i {
		values = append(values, T(zero+fullScale*float64(i[n])), T(zero+fullScale*float64(q[n])))
	}
	data, _ := binary.Append(nil, order, values) // they have a fixed size
	return string(data)
}

func cu8(i, q []float32) string { return bare[uint8](binary.LittleEndian, 128.5, 128, i, q) }

func sigmfMeta(datatype string) string {
	return `{"global": {"core:datatype": "` + datatype + `", "core:sample_rate": 2.4e5, "core:version": "1.2.0"},
"captures": [{"core:sample_start": 0, "core:frequency": 144600000.0}], "annotations": []}`
}

func archive(t *testing.T, namesAndContents ...string) string {
	var out bytes.Buffer
	writer := tar.NewWriter(&out)
	for file := range slices.Chunk(namesAndContents, 2) {
		if err := writer.WriteHeader(&tar.Header{Name: file[0], Size: int64(len(file[1]))}); err != nil {
			t.Fatal(err)
		}
		_, _ = writer.Write([]byte(file[1])) // into memory
	}
	_ = writer.Close()
	return out.String()
}

// saveAs returns the path of the first file.
func saveAs(t *testing.T, namesAndContents ...string) string {
	folder := t.TempDir()
	for file := range slices.Chunk(namesAndContents, 2) {
		if err := os.WriteFile(filepath.Join(folder, file[0]), []byte(file[1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(folder, namesAndContents[0])
}

func expectCarrier(t *testing.T, source Source) {
	t.Helper()
	baseband := iq.AppendComplex(nil, readAll(t, source, 1001))
	if want := source.Rate() / 20; len(baseband) != want {
		t.Fatalf("got %d samples, want %d", len(baseband), want)
	}
	var sum complex128
	for n, sample := range baseband {
		sum += complex128(sample) * dsp.Phasor(-1000*float64(n)/float64(source.Rate()))
	}
	if level := cmplx.Abs(sum) / float64(len(baseband)); math.Abs(level-0.5) > 0.01 {
		t.Errorf("the carrier comes at %.3f, want 0.5", level)
	}
}

func TestEveryKindOfIQRecordingGivesTheSameChannel(t *testing.T) {
	i, q := carrier(0.5)
	little, big := binary.LittleEndian, binary.BigEndian
	cs16, cf32, wav := bare[int16](little, 0, 1<<15, i, q), bare[float32](little, 0, 1, i, q), wavOf(wideRate, i, q)
	withAuxi := func(auxi string) string {
		return riff(formatChunk(tagInteger, 2, wideRate, 16), chunk("auxi", auxi), chunk("data", cs16))
	}
	for _, files := range [][]string{
		{"g001_144.6M_240k.cu8", cu8(i, q)},
		{"pass 144600kHz 240ksps.CS8", bare[int8](little, 0, 128, i, q)},
		{"pass_144.6MHz_0.24Msps.cs16", cs16},
		{"gqrx_20240327_110612_144600000_240000_fc.raw", cf32},
		{"SDRSharp_20240327_110612Z_144600000Hz_IQ.wav", wav},
		{"hdsdr.wav", withAuxi(strings.Repeat("\x00", 32) + le32(144_600_000) + strings.Repeat("\x00", 128))},
		{"console.wav", withAuxi(strings.Join(strings.Split(`<?xml version="1.0"?><Definition RadioCenterFreq="144600000"/>`, ""), "\x00") + "\x00")},
		{"a.sigmf-data", cf32, "a.sigmf-meta", sigmfMeta("cf32_le")},
		{"a.sigmf-meta", "\ufeff" + strings.ReplaceAll(sigmfMeta("CI16_LE"), "\n", "\r\n"), "a.sigmf-data", cs16},
		{"A.SIGMF-META", sigmfMeta("cf64_be"), "A.SIGMF-DATA", bare[float64](big, 0, 1, i, q)},
		{"a.sigmf-meta", sigmfMeta("cu16_be"), "a.sigmf-data", bare[uint16](big, 1<<15, 1<<15, i, q)},
		{"a.sigmf-meta", strings.NewReplacer(`"core:version"`, `"core:dataset": "b.bin", "core:trailing_bytes": 3, "x"`,
			`"core:sample_start": 0`, `"core:header_bytes": 5`).Replace(sigmfMeta("cu8")), "b.bin", "head:" + cu8(i, q) + "end"},
		{"a.sigmf", archive(t, "a/._a.sigmf-meta", "\x00", "a/a.sigmf-data", cs16, "a/a.sigmf-meta", sigmfMeta("ci16_le"))},
	} {
		t.Run(files[0], func(t *testing.T) {
			log, said := newLog()
			expectCarrier(t, open(t, saveAs(t, files...), Options{Log: log, IQ: iq.Options{Format: iq.Auto, FrequenciesHz: []float64{listenHz}}}))
			said.expect(t)
		})
	}
	t.Run("a pipe, swapped and a byte at a time", func(t *testing.T) {
		tuning := iq.Options{Format: "cs16", CenterHz: new(144.6e6), FrequenciesHz: []float64{listenHz}, Swapped: true}
		swapped := iotest.OneByteReader(strings.NewReader(bare[int16](little, 0, 1<<15, q, i)))
		expectCarrier(t, open(t, "-", Options{Rate: wideRate, IQ: tuning, Stdin: swapped}))
	})
}

func TestTheAudioOfRtlFmIsSummedBackIntoIQ(t *testing.T) {
	const rate, halfTurn = 24_000, 1 << 14
	steps, _ := binary.Append(nil, binary.LittleEndian, slices.Repeat([]int16{-2 * halfTurn * 3000 / rate}, rate/20))
	tuning := iq.Options{Format: "rtl_fm", FrequenciesHz: []float64{-4000}}
	expectCarrier(t, open(t, "-", Options{Rate: rate, IQ: tuning, Stdin: iotest.OneByteReader(bytes.NewReader(steps))}))
}

func TestIQThatCannotBeReadIsRefusedWithTheCure(t *testing.T) {
	i, q := carrier(0.5)
	auto, samples := iq.Options{Format: iq.Auto}, cu8(i, q)
	sigmf := func(from, to string) []string {
		return []string{"a.sigmf-meta", strings.Replace(sigmfMeta("cu8"), from, to, 1), "a.sigmf-data", samples}
	}
	listen := func(hz float64) iq.Options { return iq.Options{Format: iq.Auto, FrequenciesHz: []float64{hz}} }
	for want, c := range map[string]struct {
		files []string
		Options
	}{
		"such as --rate 2400000":            {[]string{"a.cu8", samples}, Options{IQ: auto}},
		"give --iq cu8":                     {[]string{"a.raw", samples}, Options{IQ: auto, Rate: wideRate}},
		"it is empty":                       {[]string{"a.cu8", ""}, Options{IQ: auto, Rate: wideRate}},
		"8000 Hz to 10 MHz; give --rate":    {[]string{"a.cu8", samples}, Options{IQ: auto, Rate: iq.MaxRate + 1}},
		"8000 Hz to 10 MHz; resample":       {[]string{"a.wav", wavOf(iq.MaxRate+1, i, q)}, Options{IQ: auto}},
		"covers 144.48 MHz to 144.72 MHz":   {sigmf("", ""), Options{IQ: listen(144.8e6)}},
		"not known; give that with --cente": {[]string{"a.wav", wavOf(wideRate, i, q)}, Options{IQ: listen(listenHz)}},
		"--ppm is a share":                  {[]string{"a.wav", wavOf(wideRate, i, q)}, Options{IQ: iq.Options{Format: iq.Auto, PPM: 1}}},
		"it is audio and not I/Q":           {[]string{"a.wav", wavOf(wideRate, i)}, Options{IQ: auto}},
		"not audio; add --iq auto":          {[]string{"a.cu8", samples}, Options{Rate: wideRate}},
		"resample it, or add --iq":          {[]string{"a.wav", wavOf(2_400_000, i, q)}, Options{}},
		"48000, or add --iq":                {[]string{"a.raw", samples}, Options{Rate: 2_400_000}},
		"no file a.sigmf-meta":              {[]string{"a.sigmf-data", samples}, Options{IQ: auto}},
		`no file "a.sigmf-data"`:            {[]string{"a.sigmf-meta", sigmfMeta("cu8")}, Options{IQ: auto}},
		"not a whole SigMF archive":         {[]string{"a.sigmf", archive(t, "a.sigmf-data", samples)}, Options{IQ: auto}},
		"line 2 of its SigMF":               {sigmf("[]", "[,]"), Options{IQ: auto}},
		"are real (ru8)":                    {sigmf("cu8", "ru8"), Options{IQ: auto}},
		"must be one such as cf32_le":       {sigmf("cu8", "complex"), Options{IQ: auto}},
		"is not a number":                   {sigmf("2.4e5", `"fast"`), Options{IQ: auto}},
		"tuned to +Inf Hz, which cannot be": {sigmf(`"core:frequency"`, `"core:frequency": 1e999, "x"`), Options{IQ: auto}},
		"of 2 receivers":                    {sigmf(`"core:version"`, `"core:num_channels": 2, "x"`), Options{IQ: auto}},
	} {
		_, err := Open(t.Context(), saveAs(t, c.files...), c.Options)
		expectError(t, err, want)
	}
}

func TestDoubtfulIQIsReadWithOneWarning(t *testing.T) {
	i, q := carrier(0.5)
	asIQ := Options{Rate: wideRate, IQ: iq.Options{Format: "cu8"}}
	for want, c := range map[string]struct {
		content string
		Options
	}{
		"ends in the middle of a sample": {cu8(i, q) + "\x80", asIQ},
		"is clipping":                    {cu8(carrier(1.5)), asIQ},
		"is silent":                      {strings.Repeat("\x80", wideRate), asIQ},
		"seems to be audio":              {wavOf(wideRate, i, i), asIQ},
		"add --iq cu8":                   {cu8(carrier(0.2)), Options{Rate: wideRate}},
	} {
		var said messages
		c.Log, said = newLog()
		if len(readAll(t, open(t, save(t, c.content), c.Options), 4096)) == 0 {
			t.Errorf("%s: nothing was read", want)
		}
		said.expect(t, want)
	}
}

func TestAddressesOfRTLTCP(t *testing.T) {
	for written, want := range map[string]string{
		"": "127.0.0.1:1234", "7373": "127.0.0.1:7373", "attic": "attic:1234", "//attic:99": "attic:99", "[::1]:99": "[::1]:99",
		"attic:0": "", "attic:port": "", "a:b:c": "", "99999": "",
	} {
		if got, err := rtlTCPAddress(written); got != want || (err != nil) != (want == "") {
			t.Errorf("%q is %q, %v; want %q", written, got, err, want)
		}
	}
}
