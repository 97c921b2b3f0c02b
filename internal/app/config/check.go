package config

import (
	"fmt"
	"maps"
	"slices"
)

// CheckEach has check judge each setting by itself, except the modem's, which
// Load has judged together. A bad one is named with its line.
func (f *File) CheckEach(check func(TNC, Input, Box) error) error {
	ofModem := ValuesOf(Modem{})
	for _, name := range f.lines.inOrder(f.values) {
		if _, judged := ofModem[name]; judged {
			continue
		}
		var alone all
		_ = Values{name: f.values[name]}.Assign(&alone) // Load has done the same
		if err := check(alone.TNC, alone.Input, alone.Box); err != nil {
			return fmt.Errorf("%s: %w", f.Path, f.lines.blame(name, err))
		}
	}
	return nil
}

// check finds a value of the wrong kind, or settings that no modem can have.
func (f *File) check() error {
	names := f.lines.inOrder(f.values)
	for _, name := range names {
		if err := (Values{name: f.values[name]}).Assign(&all{}); err != nil {
			return f.lines.blame(name, err)
		}
	}
	err := checkModem(f.values)
	if err == nil {
		return nil
	}
	return f.lines.blame(f.culprit(names, err), err)
}

// culprit is the last setting without which all would be well, or failing
// that, without which the complaint would be another. The mode bears on all
// the rest, so it is blamed only if none of them is.
func (f *File) culprit(names []string, complaint error) string {
	suspect := "mode"
	for _, name := range slices.Backward(names) {
		others := maps.Clone(f.values)
		delete(others, name)
		switch err := checkModem(others); {
		case name == "mode":
		case err == nil:
			return name
		case suspect == "mode" && err.Error() != complaint.Error():
			suspect = name
		}
	}
	return suspect
}

func checkModem(values Values) error {
	var settings all
	err := values.Assign(&settings)
	if err == nil {
		_, err = settings.Settings()
	}
	return err
}
