package audio

import "errors"

// A Card is one direction of a sound card.
type Card struct {
	Name        string // stable, and what follows "device:"
	Description string
	Input       bool // false for an output
	Default     bool
}

var errNoCards = errors.New("this build of markspace has no sound-card support")

// Cards lists the inputs, and then the outputs.
func Cards() ([]Card, error) { return nil, errNoCards }

func (s *source) openCard(string, Options) (stream, error) { return stream{}, errNoCards }

func createCard(string, Options) (Output, error) { return nil, errNoCards }
