// Package usage tells a mistake in what the user asked for from a fault of the
// input or the machine. The exit status differs.
package usage

import "errors"

type mistake struct{ error }

func (m mistake) Unwrap() error { return m.error }

// Wrong marks an error, unless it is nil, as the user's mistake.
func Wrong(err error) error {
	if err == nil {
		return nil
	}
	return mistake{err}
}

// IsWrong reports whether err carries the mark of Wrong.
func IsWrong(err error) bool {
	_, marked := errors.AsType[mistake](err)
	return marked
}
