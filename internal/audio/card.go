package audio

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"markspace/internal/base/crash"
)

const (
	// deadAfter is how long a card may be quiet. When one is unplugged or its
	// server dies, there is no notice: the callbacks just cease.
	deadAfter = 1500 * time.Millisecond
	// slowStart is allowed for the first callback; a suspended card takes a while.
	slowStart = 5 * time.Second
	// playbackLatency is the audio that a card is asked to hold ahead of what is heard.
	// Less would leave gaps in a transmission whenever the machine is busy.
	playbackLatency = 150 * time.Millisecond
)

// A Card is one direction of a sound card.
type Card struct {
	Name        string // what follows "device:"; it stays the same when cards change places
	Description string
	Input       bool // false for an output
	Default     bool
}

// A cardRequest asks for a card to be started. Whatever the card's own rate
// and channels, they are converted to these.
type cardRequest struct {
	name           string
	exact          bool // name is a Card's Name, and nothing like it will do
	input          bool
	rate, channels int
	// exchange is called on the card's thread with samples to copy or to fill.
	exchange func(samples []float32)
	// delay, which start sets where the sound system can tell, asks how long it
	// is until all samples so far have been heard.
	delay func() time.Duration
}

// A startedCard is what the sound system has made of a cardRequest.
type startedCard struct {
	name    string
	release func()
	delay   func() time.Duration // may be nil
}

func (r cardRequest) direction() string {
	if r.input {
		return "input"
	}
	return "output"
}

// start starts the card and returns what stops it. From then on the request
// names that very card, so that no other can take its place unnoticed. A frozen
// sound server holds it up only until ctx ends.
func (r *cardRequest) start(ctx context.Context) (stop func(), err error) {
	type outcome struct {
		startedCard
		err error
	}
	started := make(chan outcome)
	go func(request cardRequest) {
		defer crash.Guard()
		card, err := startCard(request)
		select {
		case started <- outcome{card, err}:
		case <-ctx.Done():
			if err == nil {
				card.release()
			}
		}
	}(*r)

	select {
	case card := <-started:
		if card.err != nil {
			return nil, card.err
		}
		r.name, r.exact, r.delay = card.name, true, card.delay
		return func() { withinReason(card.release) }, nil
	case <-ctx.Done():
		return nil, fmt.Errorf("the sound system does not answer when asked for an %s; restart it", r.direction())
	}
}

// isALSAAddress is true of names such as "plughw:1,0", which work unlisted.
func isALSAAddress(name string) bool {
	plugin, _, found := strings.Cut(name, ":")
	return found && slices.Contains([]string{"hw", "plughw", "plug", "default", "sysdefault", "dsnoop", "dmix"}, plugin)
}

// withinReason does not wait for good on work that a frozen sound server holds up.
func withinReason(work func()) {
	done := make(chan struct{})
	go func() {
		defer crash.Guard()
		defer close(done)
		work()
	}()
	select {
	case <-done:
	case <-time.After(deadAfter):
	}
}

// choose finds the requested card by its name, or else by a part of its name
// or description that no other card has.
func (r cardRequest) choose(cards []Card) (Card, error) {
	var all, similar, same []Card
	for _, card := range cards {
		if card.Input != r.input {
			continue
		}
		if card.Name == r.name || card.Default && (r.name == "" || r.name == "default" && !r.exact) {
			return card, nil
		}
		all = append(all, card)
		if strings.EqualFold(card.Description, r.name) || strings.EqualFold(card.Name, r.name) {
			same = append(same, card)
		}
		if strings.Contains(strings.ToLower(card.Name+"\n"+card.Description), strings.ToLower(r.name)) {
			similar = append(similar, card)
		}
	}
	if len(same) > 0 {
		similar = same
	}
	switch {
	case len(all) == 0:
		return Card{}, fmt.Errorf("there is no sound card%s for %s; plug one in, or use a file or pipe", r.called(), r.direction())
	case r.exact || len(similar) == 0:
		return Card{}, fmt.Errorf("there is no sound card%s for %s; use one of:%s", r.called(), r.direction(), listCards(all))
	case len(similar) > 1:
		return Card{}, fmt.Errorf("there is more than one sound card%s for %s; use one of:%s", r.called(), r.direction(), listCards(similar))
	}
	return similar[0], nil
}

func (r cardRequest) called() string {
	if r.name == "" {
		return ""
	}
	return fmt.Sprintf(" %q", r.name)
}

func listCards(cards []Card) string {
	var list strings.Builder
	for _, card := range cards {
		fmt.Fprintf(&list, "\n  %s%s  (%s)", cardPrefix, card.Name, card.Description)
	}
	return list.String()
}
