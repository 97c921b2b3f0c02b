package iq

import (
	"bytes"
	"encoding/binary"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// A Format is how bare samples are stored, I before Q. The zero Format is unknown.
type Format struct {
	Kind      byte // 'u' for unsigned, 'i' for signed, 'f' for floating point or 'p' for rtl_fm's steps of phase
	Bytes     int  // of an I, and of a Q
	BigEndian bool
}

// The formats that software radios' own programs write.
var (
	CU8  = Format{Kind: 'u', Bytes: 1}
	cs8  = Format{Kind: 'i', Bytes: 1}
	cs16 = Format{Kind: 'i', Bytes: 2}
	cf32 = Format{Kind: 'f', Bytes: 4}
)

// formatNames are also the extensions of files. The later ones are those of UHD,
// GNU Radio and Universal Radio Hacker.
var formatNames = map[string]Format{
	"cu8": CU8, "cs8": cs8, "cs16": cs16, "cf32": cf32,
	"sc8": cs8, "sc16": cs16, "fc32": cf32, "cfile": cf32, "complex16u": CU8, "complex16s": cs8, "complex": cf32,
	"rtl_fm": {Kind: 'p'},
}

// FormatNamed returns the Format with a name such as cu8, or the zero Format.
func FormatNamed(name string) Format { return formatNames[strings.ToLower(name)] }

// A Recording is what is known of some I/Q before its samples. What is not known is zero.
type Recording struct {
	Format   Format
	Rate     int // Hz
	CenterHz float64

	Path          string // of the file with the samples
	Start, Length int64  // bytes of it that are samples; a Length of zero is all the rest
	Retuned       bool   // CenterHz holds only for the first part
}

var (
	// gqrx_20240327_110612_144800000_1800000_fc.raw
	gqrxName = regexp.MustCompile(`^gqrx_\d{8}_\d{6}_(\d+)_(\d+)_fc\.`)
	// g001_433.92M_250k.cu8, from rtl_433
	rtl433Name = regexp.MustCompile(`(?:^|_)([\d.]+M)_([\d.]+k)\.`)
	// SDRSharp_20240327_110612Z_144800000Hz_IQ.wav, HDSDR_20240327_110612Z_14070kHz_RF.wav
	centerInName = regexp.MustCompile(`(?i)(?:^|[_ -])(\d+(?:\.\d+)? ?[kMG]?Hz)(?:[_ .-]|$)`)
	// pass_250ksps.cs16
	rateInName = regexp.MustCompile(`(?i)(?:^|[_ -])(\d+(?:\.\d+)?[kM]?)sps(?:[_ .-]|$)`)
)

// FromName returns what programs put into the names of their recordings.
func FromName(path string) Recording {
	name := filepath.Base(path)
	r := Recording{Path: path, Format: FormatNamed(strings.TrimPrefix(filepath.Ext(name), "."))}
	var center, rate string
	if found := gqrxName.FindStringSubmatch(name); found != nil {
		r.Format, center, rate = cf32, found[1], found[2]
	} else if found := rtl433Name.FindStringSubmatch(name); found != nil {
		center, rate = found[1], found[2]
	}
	if found := centerInName.FindStringSubmatch(name); found != nil {
		center = found[1]
	}
	if found := rateInName.FindStringSubmatch(name); found != nil {
		rate = found[1]
	}
	r.CenterHz, _ = ParseHz(center) // which leaves zero if there is none
	rateHz, _ := ParseHz(rate)
	r.Rate = roundedRate(rateHz)
	return r
}

// roundedRate keeps an absurd rate absurd, but within an int.
func roundedRate(hz float64) int { return int(max(-1, min(hz, 100*MaxRate)) + 0.5) }

var consoleCenter = regexp.MustCompile(`RadioCenterFreq="(\d+)"`)

// CenterOfAuxi returns the frequency in the "auxi" chunk of a WAV file, or zero.
// SpectraVue began it, and HDSDR, SDRuno and SDRangel follow: two times of 16 bytes,
// and then the hertz. SDR Console puts XML there, mostly in UTF-16.
func CenterOfAuxi(body []byte) float64 {
	const timesBytes = 2 * 16
	if text := bytes.ReplaceAll(body, []byte{0}, nil); bytes.Contains(text, []byte("<?xml")) {
		var hz float64
		if found := consoleCenter.FindSubmatch(text); found != nil {
			hz, _ = strconv.ParseFloat(string(found[1]), 64) // they are digits
		}
		return hz
	}
	if len(body) < timesBytes+4 {
		return 0
	}
	return float64(binary.LittleEndian.Uint32(body[timesBytes:]))
}
