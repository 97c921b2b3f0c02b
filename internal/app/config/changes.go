package config

import (
	"cmp"
	"maps"
	"reflect"
	"slices"
)

// servicesIfAble are settings that a radio which inherits them takes only if it is
// able to. So a radio that was given one itself must have it in its own table.
var servicesIfAble = []string{"digipeat", "igate", "igate-send", "beacon"}

// changesOf spells out all settings of a radio, and then takes back each change that
// the file can do without. So the top level goes on giving the defaults.
func (f *File) changesOf(number int, radio SetupRadio) Values {
	own, above, changes := f.top, &File{}, WrittenValues(radio.Radio)
	if len(f.tables) > 0 {
		own, above = f.tables[number], f
	}
	for name := range ValuesOf(Ports{}) {
		if inherited := above.top.values[name]; number == 0 && inherited != nil {
			changes[name] = ItemsOf(changes[name])[len(ItemsOf(inherited)):]
		}
	}
	// A serial in its own table makes a radio a box. At the top level, it is for the box command.
	needed := Values{}
	if !radio.IsBox {
		changes.drop(ValuesOf(Box{}))
		if len(f.tables) > 0 {
			needed["serial"] = nil
		}
	} else if needed["in"] = nil; own.values["serial"] == nil {
		needed["serial"] = radio.Serial
	}
	for _, name := range servicesIfAble {
		if len(f.tables) > 1 && own.values[name] == nil && !radio.Origin.Inherits(name) && !isUnset(name, changes[name]) {
			needed[name] = changes[name]
		}
	}
	changes.drop(needed)
	maps.DeleteFunc(changes, func(name string, value any) bool {
		return isUnset(name, value) && own.values[name] == nil && above.top.values[name] == nil
	})
	changes = fewest(changes, func(trial Values) Values { return above.outcome(number, own.values, needed, trial) })
	maps.Copy(changes, needed)
	return changes
}

var unset = WrittenValues(all{})

func isUnset(name string, value any) bool { return reflect.DeepEqual(value, unset[name]) }

// fewest takes back the changes that make no difference to the outcome, and
// removes a key where that does as well as emptying it.
func fewest(changes Values, outcome func(Values) Values) Values {
	wanted := outcome(changes)
	try := func(trial Values) bool {
		harmless := reflect.DeepEqual(outcome(trial), wanted)
		if harmless {
			changes = trial
		}
		return harmless
	}
	without := func(names Values) Values {
		trial := maps.Clone(changes)
		trial.drop(names)
		return trial
	}
	// These go together: a shift stands for two tones, and either output sets aside the other.
	try(without(ValuesOf(Signal{})))
	try(without(outputs))
	for _, name := range slices.Sorted(maps.Keys(changes)) {
		if trial := without(Values{name: nil}); !try(trial) && isUnset(name, changes[name]) {
			trial[name] = nil
			try(trial)
		}
	}
	return changes
}

// outcome is what a radio would get from a table that is these layers of values, or nil if that is wrong.
func (f *File) outcome(number int, layers ...Values) Values {
	trial := newSection()
	for _, layer := range layers {
		maps.Copy(trial.values, layer)
	}
	maps.DeleteFunc(trial.values, func(_ string, value any) bool { return value == nil })
	var got all
	err := f.inherit(trial, number).values.Assign(&got)
	settings, errModem := got.Settings()
	if cmp.Or(err, errModem) != nil {
		return nil
	}
	got.Modem = ModemOf(settings)
	return WrittenValues(got.Radio)
}
