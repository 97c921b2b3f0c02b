package config

import (
	"fmt"
	"strings"

	"markspace/internal/station/modes"
	"markspace/modem"
)

// HelpVariables are the parts of the flags' help that come from the table of modes.
func HelpVariables() map[string]string {
	var names []string
	for _, row := range modes.Table {
		names = append(names, string(row.Mode))
	}
	last := len(names) - 1
	return map[string]string{
		"modes": strings.Join(names[:last], ", ") + " or " + names[last],
		"mark":  usualValues(func(s modem.Settings) float64 { return s.MarkHz }),
		"space": usualValues(func(s modem.Settings) float64 { return s.SpaceHz }),
		"baud":  usualValues(textBaud),
		"bits":  usualValues(func(s modem.Settings) float64 { return float64(s.Bits) }),
		"stop":  usualValues(func(s modem.Settings) float64 { return s.StopBits }),
		"tone":  usualValues(func(s modem.Settings) float64 { return s.ToneHz }),
	}
}

// textBaud leaves out the packet modes, which have their rate in their name.
func textBaud(s modem.Settings) float64 {
	if s.Mode.IsPacket() {
		return 0
	}
	return s.Baud
}

// usualValues writes "rtty and ascii 2125, afsk300 1600", for the modes that have such a value.
func usualValues(of func(modem.Settings) float64) string {
	var parts []string
	previous := ""
	for _, row := range modes.Table {
		switch name, value := string(row.Mode), fmt.Sprint(of(row.Usual())); value {
		case "0":
		case previous:
			parts[len(parts)-1] = strings.TrimSuffix(parts[len(parts)-1], value) + "and " + name + " " + value
		default:
			parts, previous = append(parts, name+" "+value), value
		}
	}
	return strings.Join(parts, ", ")
}
