package panel

import (
	"errors"
	"regexp"
	"slices"
	"strconv"

	"markspace/internal/app/config"
)

// A jsonCause is a refusal with the place where the page should show it.
type jsonCause struct {
	Error   string `json:"error"`
	Radio   int    `json:"radio"`   // as the request counts them
	Setting string `json:"setting"` // empty if the cause is none of the page's
}

var (
	radioInMessage = regexp.MustCompile(`^radios? (?:\d+ and )?(\d+)`)
	flagInMessage  = regexp.MustCompile(`(?:--|^(?:radio \d+: )?)([a-z][a-z-]*)`)
)

// locate finds the cause of an error. Where it does not carry the name of its
// setting, the message has it, as a flag or as its first word.
func locate(err error, radios []NextRadio) jsonCause {
	cause := jsonCause{Error: err.Error()}
	if named := radioInMessage.FindStringSubmatch(cause.Error); named != nil {
		cause.Radio, _ = strconv.Atoi(named[1]) // it is digits
	}
	if blamed, ok := errors.AsType[config.SettingError](err); ok {
		cause.Setting = blamed.Name
		return cause
	}
	var values config.Values
	if cause.Radio < len(radios) {
		values = config.ValuesOf(radios[cause.Radio].Radio)
	}
	for _, named := range flagInMessage.FindAllStringSubmatch(cause.Error, -1) {
		// Where one setting needs another, the cure is at the one that is missing.
		if name := named[1]; slices.Contains(settable(), name) && (cause.Setting == "" || values[name] == "" && values[cause.Setting] != "") {
			cause.Setting = name
		}
	}
	return cause
}
