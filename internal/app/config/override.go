package config

import (
	"fmt"
	"maps"
	"reflect"
	"slices"

	"markspace/internal/audio"
	"markspace/modem"
)

// Radios is how many the file describes. One without tables describes one.
func (f *File) Radios() int { return max(1, len(f.tables)) }

// TableSets reports whether a setting stands in the radio's own table.
func (f *File) TableSets(radio int, name string) bool {
	return radio < len(f.tables) && f.tables[radio].values[name] != nil
}

// Fill sets those fields of *settings that the file has for a radio, and that
// are not among the flags given.
func (f *File) Fill(radio int, settings any, given []string) error {
	fields, values := fieldsOf(settings), f.ofRadio(radio).values
	values.yieldTo(given, fields["mode"].String())
	if in, has := fields["in"]; has && slices.Contains(given, "in") {
		values.yieldToInput(in.String())
	}
	if hasAny(ValuesOf(Ports{}), given) {
		values.drop(ValuesOf(Ports{}))
	}
	maps.DeleteFunc(values, func(name string, _ any) bool {
		_, wanted := fields[name]
		return !wanted || slices.Contains(given, name)
	})
	err := values.Assign(settings)
	if signal, has := settings.(interface{ Prefer(given []string) }); has {
		signal.Prefer(given)
	}
	return err
}

// ofRadio lays a radio's table over the top level.
func (f *File) ofRadio(radio int) section {
	if radio < len(f.tables) {
		return f.inherit(f.tables[radio], radio)
	}
	return f.inherit(section{}, radio)
}

func (f *File) inherit(table section, radio int) section {
	merged := newSection()
	maps.Copy(merged.values, f.top.values)
	maps.Copy(merged.lines, f.top.lines)
	maps.Copy(merged.lines, table.lines)
	ports := ValuesOf(Ports{})
	if radio > 0 { // a port can be opened only once
		merged.values.drop(ports)
	}
	mode, _ := scalar(table.values["mode"])
	merged.values.yieldTo(table.names(), mode)
	if in, has := scalar(table.values["in"]); has {
		merged.values.yieldToInput(in)
	}
	if usual, _ := scalar(merged.values["mode"]); table.values["serial"] != nil && !(Signal{Mode: usual}).FitsBox() {
		merged.values.drop(ValuesOf(Signal{}))
	}
	for name, value := range table.values {
		if inherited, has := merged.values[name]; has && ports[name] != nil {
			value = slices.Concat(ItemsOf(inherited), ItemsOf(value))
		}
		merged.values[name] = value
	}

	var tones Signal
	_ = Values{"mark": merged.values["mark"], "space": merged.values["space"], "shift": merged.values["shift"]}.Assign(&tones) // check tells of a bad one
	tones.Prefer(table.names())
	for name, hz := range map[string]float64{"mark": tones.Mark, "space": tones.Space, "shift": tones.Shift} {
		if hz == 0 {
			delete(merged.values, name)
		}
	}
	return merged
}

// outputs are the two ways of transmitting.
var outputs = Values{"out": nil, "fsk": nil}

// yieldTo makes way for the settings that are given with more weight, as a table's
// or as flags. They override whole ideas and not just keys: another mode sets
// aside the tones and the rate, packet the copying of all signals, and one way of transmitting the other.
func (v Values) yieldTo(given []string, mode string) {
	if own, _ := scalar(v["mode"]); slices.Contains(given, "mode") && own != "" && Word(own) != Word(mode) {
		v.drop(ValuesOf(Signal{}))
	}
	if slices.Contains(given, "mode") && modem.Mode(Word(mode)).IsPacket() {
		delete(v, "all")
	}
	if hasAny(outputs, given) {
		v.drop(outputs)
	}
}

// yieldToInput sets aside what was meant for a dongle if the input is now something else, and the reverse.
func (v Values) yieldToInput(in string) {
	if own, has := scalar(v["in"]); has && audio.IsDongle(own) != audio.IsDongle(in) {
		v.drop(ValuesOf(SDR{}))
		delete(v, "rate")
	}
}

func (v Values) drop(these Values) {
	for name := range these {
		delete(v, name)
	}
}

func hasAny(values Values, names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool { _, found := values[name]; return found })
}

// An Origin knows where in the file a radio's settings stand. The zero value is of no file.
type Origin struct {
	path       string
	lines      lines
	headerLine int
	outdated   bool // the panel has changed the settings since
}

// Origin is that of a radio, for which some settings were given as flags.
func (f *File) Origin(radio int, given []string) Origin {
	origin := Origin{path: f.Path, lines: f.ofRadio(radio).lines}
	for _, name := range given {
		delete(origin.lines, name)
	}
	if radio < len(f.tables) {
		origin.headerLine = f.tables[radio].headerLine
	}
	return origin
}

// Has reports whether a setting comes from the file.
func (o Origin) Has(name string) bool { return o.lines[name] > 0 }

// Inherits reports whether a radio with a table has a setting from above the tables.
func (o Origin) Inherits(name string) bool { return o.Has(name) && o.lines[name] < o.headerLine }

// InTable reports whether a setting stands in the radio's own table.
func (o Origin) InTable(name string) bool { return o.headerLine > 0 && o.lines[name] > o.headerLine }

// After is the Origin once the panel has changed a radio's settings. It still knows
// which are inherited, but blames no line, as the file is no longer their source.
func (o Origin) After(before, now Radio) Origin {
	o.outdated, o.lines = true, maps.Clone(o.lines)
	old, changed := WrittenValues(before), WrittenValues(now)
	maps.DeleteFunc(o.lines, func(name string, _ int) bool { return !reflect.DeepEqual(old[name], changed[name]) })
	return o
}

// Blame puts the line of a setting in front of an error, or failing that the line of the table.
func (o Origin) Blame(name string, err error) error {
	line, inFile := o.lines[name]
	if !inFile {
		line = o.headerLine
	}
	if err == nil || line == 0 || o.outdated {
		return Blame(name, err)
	}
	return Blame(name, fmt.Errorf("%s: line %d: %w", o.path, line, err))
}

// A SettingError is an error with the name of the setting that caused it.
type SettingError struct {
	error
	Name string
}

func (e SettingError) Unwrap() error { return e.error }

// Blame makes a SettingError of err, unless that is nil.
func Blame(name string, err error) error {
	if err == nil {
		return nil
	}
	return SettingError{err, name}
}
