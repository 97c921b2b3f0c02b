// Package iq turns what a software radio delivers into radio channels.
//
// The samples are complex: an in-phase part and a quadrature part, I and Q, held
// as two float32 in turn. They cover a band as wide as their rate, around the
// frequency that the radio is tuned to. A Channelizer cuts the wanted channels out
// of it, and a Sideband makes audio of one. The rest of the package finds out
// what a recording holds, and talks to rtl_tcp.
package iq

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// The limits of the sample rate of I/Q, in Hz. The lowest holds a sideband of 4 kHz.
const (
	minRate = 8000
	MaxRate = 10_000_000
)

// highestHz is beyond any radio.
const highestHz = 1e12

// ParseHz reads a frequency such as 144800000, 144.8M, 14070k or 14.07 MHz.
func ParseHz(written string) (float64, error) {
	number := strings.TrimSuffix(strings.ToLower(strings.TrimSpace(written)), "hz")
	for prefix, exponent := range map[string]string{"k": "e3", "m": "e6", "g": "e9"} {
		if digits, found := strings.CutSuffix(number, prefix); found {
			number = strings.TrimSpace(digits) + exponent // exact, as a product would not be
			break
		}
	}
	hz, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if err != nil || !(math.Abs(hz) < highestHz) {
		return 0, fmt.Errorf("%.60q is not a frequency; write it as 144800000, 144800k or 144.8M", written)
	}
	return hz, nil
}

// FormatHz writes a frequency to the nearest hertz, in a form that ParseHz reads.
func FormatHz(hz float64) string {
	hz = math.Round(hz)
	switch size := math.Abs(hz); {
	case size >= 1e6:
		return strconv.FormatFloat(hz/1e6, 'f', -1, 64) + " MHz"
	case size >= 1e3:
		return strconv.FormatFloat(hz/1e3, 'f', -1, 64) + " kHz"
	}
	return fmt.Sprintf("%d Hz", int(hz))
}

// AppendComplex appends samples that are held as I and Q in turn.
func AppendComplex(samples []complex64, pairs []float32) []complex64 {
	for i := 1; i < len(pairs); i += 2 {
		samples = append(samples, complex(pairs[i-1], pairs[i]))
	}
	return samples
}
