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
	cureInMessage  = regexp.MustCompile(`; give --([a-z-]+)`)
	flagInMessage  = regexp.MustCompile(`(?:--|^(?:radio \d+: )?)([a-z][a-z-]*)`)
)

// answerWithCause is answer for requests whose errors the page shows beside a setting.
func answerWithCause(act action) faceHandler {
	return answerWith(act, func(err error, radio int) any { return locate(err, radio) })
}

// locate finds the cause of an error: a setting that it says is missing, or the
// one that it blames, or else the first that it has as a flag or begins with.
func locate(err error, radio int) jsonCause {
	cause := jsonCause{Error: err.Error(), Radio: radio}
	if named := radioInMessage.FindStringSubmatch(cause.Error); named != nil {
		cause.Radio, _ = strconv.Atoi(named[1]) // it is digits
	}
	var suspects []string
	if missing := cureInMessage.FindStringSubmatch(cause.Error); missing != nil {
		suspects = append(suspects, missing[1])
	}
	if blamed, ok := errors.AsType[config.SettingError](err); ok {
		suspects = append(suspects, blamed.Name)
	}
	for _, named := range flagInMessage.FindAllStringSubmatch(cause.Error, -1) {
		suspects = append(suspects, named[1])
	}
	if at := slices.IndexFunc(suspects, func(name string) bool { return slices.Contains(settable(), name) }); at >= 0 {
		cause.Setting = suspects[at]
	}
	return cause
}
