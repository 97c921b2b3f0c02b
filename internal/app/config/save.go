package config

import (
	"cmp"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"markspace/internal/base/textfile"
)

// A Setup is all the settings of a station.
type Setup struct {
	Station
	Radios []SetupRadio
	// InFile is how many radios the file had when it was last read or saved.
	InFile int
	// Known is what the file was taken to say then. It tells what has been edited since, and may be nil.
	Known *Setup
}

// Setup is the station that the file starts.
func (f *File) Setup() Setup {
	setup := Setup{InFile: f.Radios()}
	_ = f.Fill(0, &setup.Station, nil) // Load has done the same
	for number := range f.Radios() {
		radio := SetupRadio{Table: number, Origin: f.Origin(number, nil), IsBox: f.TableSets(number, "serial")}
		_ = f.Fill(number, &radio.Radio, nil)
		settings, _ := radio.Settings()
		radio.Modem = ModemOf(settings)
		setup.Radios = append(setup.Radios, radio)
	}
	return setup
}

// A SetupRadio is a radio and its place in the file.
type SetupRadio struct {
	Radio
	Origin Origin
	IsBox  bool
	Table  int // or NewTable. Tables keep their order, and new ones come last
}

// NewTable is the place of a radio that the file does not have yet.
const NewTable = -1

// Save makes the file at path describe setup, and returns where it went. The file
// is read afresh; what was edited, keys that are right already, unknown keys and comments stay
// as they are. An rtty.cfg cannot hold it all, so it is left alone for a TOML file beside it.
func Save(path string, setup Setup) (savedAt string, err error) {
	file, err := Load(path)
	if err == nil && file.isLegacy {
		path = strings.TrimSuffix(path, filepath.Ext(path)) + ".toml"
		if file, err = Load(path); err == nil && file.isLegacy {
			err = fmt.Errorf("%s is an rtty.cfg; name a new file with --config", path)
		}
	}
	if err != nil {
		return "", fmt.Errorf("nothing was saved: %w", err)
	}
	if err := file.describe(setup); err != nil {
		return "", fmt.Errorf("nothing was saved: %s: %w", path, err)
	}
	if mayHoldPasscode(file.text) {
		return path, textfile.WritePrivate(path, []byte(file.text))
	}
	return path, textfile.Write(path, []byte(file.text))
}

// describe changes the file's text so that it gives setup.
func (f *File) describe(setup Setup) error {
	if len(f.tables) > 0 && len(f.tables) != setup.InFile {
		return fmt.Errorf("it has been edited, and has %d radios in place of %d; start markspace again to take them", len(f.tables), setup.InFile)
	}
	setup = f.keepEdits(setup)
	if err := cmp.Or(f.edit(topLevel, f.topChanges(setup)), f.matchTables(setup.Radios)); err != nil {
		return err
	}
	for number, radio := range setup.Radios {
		table := number
		if len(f.tables) == 0 {
			table = topLevel
		}
		if err := f.edit(table, f.changesOf(number, radio)); err != nil {
			return err
		}
	}
	return cmp.Or(f.edit(topLevel, Values{"version": formatVersion}), f.check())
}

// keepEdits takes over each setting that has been changed in the file and not in the
// running station. The modem's hang together, so they are always the station's.
func (f *File) keepEdits(setup Setup) Setup {
	if setup.Known == nil || f.Missing || f.Radios() != len(setup.Known.Radios) {
		return setup
	}
	merge := func(running, known, edited any) {
		was, now := fieldsOf(known), fieldsOf(edited)
		for name, field := range fieldsOf(running) {
			if _, ofModem := ValuesOf(Modem{})[name]; !ofModem && reflect.DeepEqual(field.Interface(), was[name].Interface()) {
				field.Set(now[name])
			}
		}
	}
	edited := f.Setup()
	merge(&setup.Station, setup.Known.Station, edited.Station)
	setup.Radios = slices.Clone(setup.Radios)
	for number := range setup.Radios {
		if radio := &setup.Radios[number]; radio.Table != NewTable {
			merge(&radio.Radio, setup.Known.Radios[radio.Table].Radio, edited.Radios[radio.Table].Radio)
		}
	}
	return setup
}

// topChanges sets what is one for all radios, and takes away what can no longer be their default.
func (f *File) topChanges(setup Setup) Values {
	var top all
	_ = f.top.values.Assign(&top) // Load has done the same
	changes, written := Values{}, WrittenValues(top)
	for name, value := range WrittenValues(setup.Station) {
		if isUnset(name, value) && value != written[name] {
			changes[name] = nil
		} else if value != written[name] {
			changes[name] = value
		}
	}
	first := WrittenValues(setup.Radios[0].Radio)
	for name := range ValuesOf(Ports{}) { // a table can only add to these
		wanted, above := ItemsOf(first[name]), ItemsOf(written[name])
		if f.needsTables(setup.Radios) && !slices.Equal(wanted[:min(len(above), len(wanted))], above) {
			changes[name] = nil
		}
	}
	if !slices.ContainsFunc(setup.Radios, func(radio SetupRadio) bool { return radio.Passcode != "" }) {
		changes[passcode] = nil
	}
	if len(f.tables) == 0 { // what was the only radio's must not become a second one's
		for _, radio := range setup.Radios[1:] {
			for name, value := range WrittenValues(radio.Radio) {
				if _, isPort := ValuesOf(Ports{})[name]; !isPort && !reflect.DeepEqual(value, first[name]) {
					changes[name] = nil
				}
			}
		}
	}
	return changes
}

func (f *File) needsTables(radios []SetupRadio) bool {
	return len(f.tables) > 0 || len(radios) > 1 || radios[0].IsBox
}

// matchTables leaves one table for each radio.
func (f *File) matchTables(radios []SetupRadio) (err error) {
	if !f.needsTables(radios) {
		return nil
	}
	for table := len(f.tables) - 1; table >= 0 && err == nil; table-- {
		if !slices.ContainsFunc(radios, func(radio SetupRadio) bool { return radio.Table == table }) {
			err = f.removeTable(table)
		}
	}
	for missing := len(radios) - len(f.tables); missing > 0 && err == nil; missing-- {
		err = f.addTable()
	}
	return err
}
