package cluster

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"time"

	"markspace/internal/station/spots"
	"markspace/modem"
)

// Loggers such as Tlf read a spot by its columns, so no field may grow:
//
//	0     6        15         26           39                             70
//	DX de N0CALL-#:  14025.0  N0CAL        CW 14 dB 22 WPM CQ             1234Z
const (
	lineFormat = "DX de %-9.9s%9.9s  %-12.12s %-30.30s %sZ\r\n"

	spotterBytes = 8 // and a colon

	// skimmerMark after a call tells a machine's spots from a person's.
	skimmerMark = "-#"
)

// spotterName is our call, without SSID, cut to fit.
func spotterName(call string) string {
	call, _, _ = strings.Cut(call, "-")
	call = cmp.Or(callCharacters(call), "N0CALL")
	if len(call)+len(skimmerMark) <= spotterBytes {
		return call + skimmerMark
	}
	return call[:min(len(call), spotterBytes)]
}

// callCharacters keeps, in capitals, only what a call sign can hold.
func callCharacters(text string) string {
	return strings.Map(func(r rune) rune {
		if r >= 'A' && r <= 'Z' || r >= '0' && r <= '9' || r == '/' || r == '-' {
			return r
		}
		return -1
	}, strings.ToUpper(text))
}

func appendSpot(dst []byte, spotter string, spot spots.Spot, now time.Time) []byte {
	kHz := fmt.Sprintf("%.1f", spot.Hz/1000)
	kHz = strings.TrimSuffix(kHz[:min(len(kHz), 9)], ".") // from 10 GHz up there is no room for tenths
	return fmt.Appendf(dst, lineFormat, spotter+":", kHz, callCharacters(spot.Call), comment(spot), now.UTC().Format("1504"))
}

func comment(spot spots.Spot) string {
	mode, speed := strings.ToUpper(string(spot.Mode)), fmt.Sprintf("%.0f BPS", spot.Baud)
	if spot.Mode == modem.CW {
		speed = fmt.Sprintf("%.0f WPM", spot.WPM)
	}
	if family, isPSK := strings.CutSuffix(mode, "31"); isPSK && spot.Baud > 0 { // named for its rate: PSK63
		rate := math.Round(spot.Baud)
		mode, speed = fmt.Sprintf("%s%.0f", family, rate), fmt.Sprintf("%.0f BPS", rate)
	}
	return fmt.Sprintf("%s %d dB %s CQ", mode, int(math.Round(spot.SNR)), speed)
}
