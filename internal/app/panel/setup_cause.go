package panel

import (
	"errors"
	"net/http"
	"regexp"
	"slices"
	"strconv"

	"markspace/internal/app/config"
	"markspace/internal/base/textfile"
	"markspace/internal/base/usage"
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
func answerWithCause(handle func(*face, *http.Request) (any, error)) faceHandler {
	return func(f *face, w http.ResponseWriter, r *http.Request) {
		r.Body = http.MaxBytesReader(w, r.Body, textfile.MaxBytes)
		switch object, err := handle(f, r); {
		case err == nil:
			reply(w, http.StatusOK, object)
		case usage.IsWrong(err):
			reply(w, http.StatusBadRequest, locate(err, f.radio.Number()))
		default:
			reply(w, http.StatusConflict, locate(err, f.radio.Number()))
		}
	}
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
