package config

import "errors"

type wrongUse struct{ error }

// WrongUse marks an error, unless it is nil, as lying in what the user asked
// for and not in the input or the machine. The exit status tells them apart.
func WrongUse(err error) error {
	if err == nil {
		return nil
	}
	return wrongUse{err}
}

// IsWrongUse reports whether err carries the mark of WrongUse.
func IsWrongUse(err error) bool {
	_, marked := errors.AsType[wrongUse](err)
	return marked
}
