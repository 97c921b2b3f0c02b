//go:build !cgo

package audio

import "errors"

var errNoCards = errors.New("this markspace was built without sound cards; build it with CGO_ENABLED=1, or use a file, a pipe or udp:PORT")

// Cards fails, because sound cards need cgo.
func Cards() ([]Card, error) { return nil, errNoCards }

func startCard(cardRequest) (startedCard, error) { return startedCard{}, errNoCards }
