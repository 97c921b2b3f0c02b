package config

import "fmt"

// A Switch is a setting that is on or off, or empty for its default. Some have other words too.
type Switch string

func onOff(on bool) Switch {
	if on {
		return "on"
	}
	return "off"
}

// Word turns the other ways to say on and off into those two.
func (s Switch) Word() string {
	switch word := Word(string(s)); word {
	case "true", "yes", "1":
		return "on"
	case "false", "no", "0":
		return "off"
	default:
		return word
	}
}

func (s Switch) isOn(name string, usually bool) (bool, error) {
	switch s.Word() {
	case "":
		return usually, nil
	case "on":
		return true, nil
	case "off":
		return false, nil
	}
	return false, fmt.Errorf("%s %q is unknown; use on or off", name, s)
}
