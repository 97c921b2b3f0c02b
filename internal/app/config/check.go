package config

import (
	"errors"
	"fmt"
	"maps"
	"slices"
)

// CheckEach has check judge each setting by itself, except the modem's, which
// Load has judged together. A bad one is named with its line.
func (f *File) CheckEach(check func(Radio, Station) error) error {
	ofModem := ValuesOf(Modem{})
	for _, part := range f.sections() {
		for _, name := range part.names() {
			if _, judged := ofModem[name]; judged {
				continue
			}
			var alone all
			_ = Values{name: part.values[name]}.Assign(&alone) // Load has done the same
			if err := check(alone.Radio, alone.Station); err != nil {
				return fmt.Errorf("%s: %w", f.Path, part.lines.blame(name, err))
			}
		}
	}
	return nil
}

func (f *File) sections() []section { return append([]section{f.top}, f.tables...) }

// check finds a value of the wrong kind or in the wrong place, or settings that no modem can have.
func (f *File) check() error {
	ofStation := ValuesOf(Station{})
	for _, part := range f.sections() {
		for _, name := range part.names() {
			err := Values{name: part.values[name]}.Assign(&all{})
			if _, misplaced := ofStation[name]; misplaced && part.headerLine > 0 {
				err = fmt.Errorf("%s is one for all radios; move it above the first [[radio]]", name)
			}
			if err != nil {
				return part.lines.blame(name, err)
			}
		}
	}
	for number := range f.Radios() {
		radio := f.ofRadio(number)
		if f.TableSets(number, "in") && f.TableSets(number, "serial") {
			return radio.lines.blame("serial", errors.New("a radio listens to audio (in) or to a box (serial); give the box a [[radio]] table of its own"))
		}
		if err := checkModem(radio.values); err != nil {
			culprit := radio.culprit(err)
			if len(f.tables) > 1 {
				err = fmt.Errorf("radio %d: %w", number, err)
			}
			return radio.lines.blame(culprit, err)
		}
	}
	return nil
}

// culprit is the last setting without which all would be well, or failing
// that, without which the complaint would be another. The mode bears on all
// the rest, so it is blamed only if none of them is.
func (s section) culprit(complaint error) string {
	suspect := "mode"
	for _, name := range slices.Backward(s.names()) {
		others := maps.Clone(s.values)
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
	if err := values.Assign(&settings); err != nil {
		return err
	}
	_, err := settings.Settings()
	return err
}
