package iq

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"
)

// Auto is the name of the format that the input is to tell itself.
const Auto = "auto"

// Options are what the user says of an I/Q input. The zero value is for audio.
type Options struct {
	Format        string    // Auto, or a name for FormatNamed
	CenterHz      *float64  // nil if the input is to tell
	FrequenciesHz []float64 // one for each channel; none means the middle
	Swapped       bool      // Q comes before I
	PPM           float64   // by which the radio's crystal is fast
	GainDB        *float64  // of a dongle; nil for automatic

	// Whole has the input passed on as it is, for radios that cut out their own parts,
	// and learn from the Bandscope where those lie.
	Whole bool

	Bandscope *Bandscope // is shown the whole band, if not nil
}

// A Band is the stretch of spectrum that some I/Q covers.
type Band struct {
	CenterHz float64 // zero if it is not known: frequencies then count from the middle
	Rate     int     // Hz, which is also its width
}

func (b Band) String() string {
	half := float64(b.Rate) / 2
	return FormatHz(b.CenterHz-half) + " to " + FormatHz(b.CenterHz+half)
}

// CheckRate refuses a sample rate that I/Q cannot have.
func CheckRate(rate int64) error {
	if rate < minRate || rate > MaxRate {
		return fmt.Errorf("a sample rate of %d Hz is outside the limits for I/Q of %d Hz to %s", rate, minRate, FormatHz(MaxRate))
	}
	return nil
}

// Band is that of an input which tells its rate, and its middle or zero.
func (o Options) Band(rate int, centerHz float64) Band {
	return Band{CenterHz: *cmp.Or(o.CenterHz, &centerHz), Rate: rate}
}

// Tuning finds the wanted channels in a band.
func (o Options) Tuning(band Band) (Tuning, error) {
	tuning := Tuning{Rate: band.Rate, Swapped: o.Swapped, ErrorHz: band.CenterHz * o.PPM / 1e6}
	if !(math.Abs(band.CenterHz) < highestHz) {
		return tuning, fmt.Errorf("the recording says that the radio was tuned to %g Hz, which cannot be; give the frequency with --center", band.CenterHz)
	}
	if o.PPM != 0 && band.CenterHz == 0 {
		return tuning, errors.New("--ppm is a share of the frequency that the radio was tuned to, which is not known; give it with --center")
	}
	wanted := o.FrequenciesHz
	if len(wanted) == 0 {
		wanted = []float64{band.CenterHz}
	}
	for _, hz := range wanted {
		offsetHz := hz/(1+o.PPM/1e6) - band.CenterHz
		if math.Abs(offsetHz) >= float64(band.Rate)/2 {
			return tuning, outside(hz, band)
		}
		tuning.OffsetsHz = append(tuning.OffsetsHz, offsetHz)
	}
	return tuning, nil
}

func outside(hz float64, band Band) error {
	if band.CenterHz == 0 {
		return fmt.Errorf("--frequency %s is outside the I/Q, which covers %s around a middle that is not known; give that with --center",
			FormatHz(hz), band)
	}
	return fmt.Errorf("--frequency %s is outside the I/Q, which covers %s; choose one within, or check --center and --rate", FormatHz(hz), band)
}

// CheckFormat refuses a value of --iq that means nothing.
func CheckFormat(name string) error {
	if !strings.EqualFold(name, Auto) && FormatNamed(name) == (Format{}) {
		return fmt.Errorf("--iq %.40q is unknown; use auto, cu8, cs8, cs16, cf32 or rtl_fm", name)
	}
	return nil
}
