package config

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Values are settings by name, as TOML and JSON decode them.
type Values map[string]any

// Parts is one value with commas in it, which a file may also give as a list.
type Parts string

// fieldsOf finds the named fields of a struct of settings, or of a pointer to one.
func fieldsOf(settings any) map[string]reflect.Value {
	value := reflect.Indirect(reflect.ValueOf(settings))
	fields := map[string]reflect.Value{}
	for _, field := range reflect.VisibleFields(value.Type()) {
		if name := field.Tag.Get("name"); name != "" {
			fields[name] = value.FieldByIndex(field.Index)
		}
	}
	return fields
}

// ValuesOf lists a struct of settings by name.
func ValuesOf(settings any) Values {
	values := Values{}
	for name, field := range fieldsOf(settings) {
		values[name] = field.Interface()
	}
	return values
}

// Assign sets the named fields of the struct that settings points to. It
// takes a value in any form whose meaning is plain: 50 or "50", true or "on",
// one port or a list. A nil value sets the default.
func (v Values) Assign(settings any) error {
	fields := fieldsOf(settings)
	for _, name := range slices.Sorted(maps.Keys(v)) {
		field, known := fields[name]
		if !known {
			return fmt.Errorf("there is no setting %q here; use one of %s", name, strings.Join(slices.Sorted(maps.Keys(fields)), ", "))
		}
		if v[name] == nil {
			field.SetZero()
		} else if wanted, ok := assign(field.Addr().Interface(), v[name]); !ok {
			return Blame(name, fmt.Errorf("%s is %s, but must be %s", name, quoted(name, fmt.Sprint(v[name])), wanted))
		}
	}
	return nil
}

// assign converts value to the target's type, and says what that needs.
func assign(target, value any) (wanted string, ok bool) {
	text, ok := scalar(value)
	switch target := target.(type) {
	case *string:
		_, isBool := value.(bool) // or out = false would transmit into a file
		*target = text
		return "one word or name, or left out", ok && !isBool
	case *Switch:
		*target = Switch(text)
		return "one word, such as off", ok
	case *Parts:
		parts, ok := list(value)
		*target = Parts(strings.Join(parts, ","))
		return "text in quotes, with commas between its parts", ok
	case *bool:
		word := Switch(text).Word()
		*target = word == "on"
		return "true or false", word == "on" || word == "off"
	case *float64:
		number, err := strconv.ParseFloat(text, 64)
		*target = number
		return "a number, such as 45.45", err == nil
	case *int:
		number, err := strconv.ParseFloat(text, 64)
		*target = int(number)
		return "a whole number", err == nil && number == math.Trunc(number) && math.Abs(number) <= math.MaxInt32
	case *time.Duration:
		duration, err := time.ParseDuration(strings.ReplaceAll(Word(text), " ", ""))
		*target = duration
		return `a time with its unit, such as "400ms" or "2m", or left out`, err == nil
	case *[]string:
		*target, ok = list(value)
		return `a list, such as ["pty:tnc", "tcp:8001"]`, ok
	}
	panic(fmt.Sprintf("a setting has the unforeseen type %T", target))
}

func scalar(value any) (text string, ok bool) {
	switch value := value.(type) {
	case string:
		return ExpandHome(strings.TrimSpace(value)), true
	case bool:
		return string(onOff(value)), true
	case int, int64, float64, Switch, Parts:
		return fmt.Sprint(value), true
	}
	return "", false
}

// ItemsOf takes a single value for a list of one.
func ItemsOf(value any) []any {
	if items, isList := value.([]any); isList {
		return items
	}
	return []any{value}
}

func list(value any) (texts []string, ok bool) {
	for _, item := range ItemsOf(value) {
		text, ok := scalar(item)
		if !ok {
			return nil, false
		}
		texts = append(texts, text)
	}
	return texts, true
}
