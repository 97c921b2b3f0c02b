//go:build cgo

package audio

// #include <stdlib.h>
import "C"

import (
	"bytes"
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"time"
	"unsafe"

	"github.com/gen2brain/malgo"

	"markspace/internal/base/crash"
)

const (
	// Input comes in short periods, for a quick carrier detect, and the card
	// keeps a second of them in case we are late.
	capturePeriod  = 20 * time.Millisecond
	capturePeriods = 50

	playbackPeriods = 5
)

// A soundSystem is a connection to PulseAudio, ALSA or their like.
type soundSystem struct {
	*malgo.AllocatedContext
	backend malgo.Backend
}

// backendsFor lists the sound systems that may have a card of this name.
// Without a list malgo would end at its null back end, which delivers silence.
func backendsFor(name string) []malgo.Backend {
	switch {
	case runtime.GOOS == "windows":
		return []malgo.Backend{malgo.BackendWasapi, malgo.BackendDsound, malgo.BackendWinmm}
	case runtime.GOOS == "darwin":
		return []malgo.Backend{malgo.BackendCoreaudio}
	case runtime.GOOS != "linux":
		return []malgo.Backend{malgo.BackendPulseaudio, malgo.BackendSndio, malgo.BackendAudio4, malgo.BackendOss}
	case isALSAAddress(name):
		return []malgo.Backend{malgo.BackendAlsa}
	}
	return []malgo.Backend{malgo.BackendPulseaudio, malgo.BackendAlsa}
}

// connect reaches the first sound system that answers.
func connect(backends []malgo.Backend) (soundSystem, bool) {
	for _, backend := range backends {
		if backend == malgo.BackendPulseaudio && pulseRefuses() {
			continue
		}
		var config malgo.ContextConfig
		if backend == malgo.BackendAlsa {
			quietALSA()
			config.Alsa.UseVerboseDeviceEnumeration = 1 // names, not numbers that change
		}
		if context, err := malgo.InitContext([]malgo.Backend{backend}, config, nil); err == nil {
			return soundSystem{context, backend}, true
		}
	}
	return soundSystem{}, false
}

func (s soundSystem) close() {
	_ = s.Uninit() // nothing can be done about it
	s.Free()
}

// Cards lists the inputs, and then the outputs.
func Cards() ([]Card, error) {
	system, found := connect(backendsFor(""))
	if !found {
		return nil, nil
	}
	defer system.close()
	cards, _, err := system.list()
	return cards, err
}

func (s soundSystem) list() ([]Card, map[Card]malgo.DeviceID, error) {
	var cards []Card
	ids := map[Card]malgo.DeviceID{}
	for _, direction := range []malgo.DeviceType{malgo.Capture, malgo.Playback} {
		devices, err := s.Devices(direction)
		if err != nil {
			return nil, nil, fmt.Errorf("cannot list the sound cards: %w", err)
		}
		for _, device := range devices {
			card := Card{Name: device.Name(), Description: device.Name(), Input: direction == malgo.Capture, Default: device.IsDefault != 0}
			if s.backend == malgo.BackendPulseaudio || s.backend == malgo.BackendAlsa { // their IDs are text
				name, _, _ := bytes.Cut(device.ID[:], []byte{0})
				card.Name = string(name)
			}
			if s.backend != malgo.BackendAlsa || worthListing(card.Name) {
				cards, ids[card] = append(cards, card), device.ID
			}
		}
	}
	return cards, ids, nil
}

// worthListing keeps, of ALSA's dozen names for each card, the one that takes
// any format, and leaves out the plug-ins that are no cards at all.
func worthListing(name string) bool {
	if strings.Contains(name, ":") {
		return strings.HasPrefix(name, "plughw:")
	}
	return !slices.Contains([]string{"null", "lavrate", "samplerate", "speexrate", "speex", "upmix", "vdownmix", "a52", "oss", "jack", "pulse"}, name)
}

// open finds the requested card and starts it.
func (s soundSystem) open(request cardRequest) (name string, device *malgo.Device, err error) {
	if s.backend == malgo.BackendAlsa && isALSAAddress(request.name) {
		device, err = s.start(request, alsaID(request.name))
		return request.name, device, err
	}
	cards, ids, err := s.list()
	if err != nil {
		return "", nil, err
	}
	card, errChoice := request.choose(cards)
	if errChoice == nil {
		request.name = card.Name
		device, err = s.start(request, ids[card])
		return card.Name, device, err
	}
	// ALSA opens names that it does not list: "default", and those of an .asoundrc.
	if s.backend == malgo.BackendAlsa {
		request.name = cmp.Or(request.name, "default")
		if device, err = s.start(request, alsaID(request.name)); err == nil || request.name == "default" && len(cards) > 0 {
			return request.name, device, err
		}
	}
	return "", nil, errChoice
}

func alsaID(name string) (id malgo.DeviceID) {
	copy(id[:len(id)-1], name)
	return id
}

// startCard connects afresh each time, since a connection dies with its server.
func startCard(request cardRequest) (startedCard, error) {
	system, found := connect(backendsFor(request.name))
	if !found {
		_, err := request.choose(nil)
		return startedCard{}, err
	}
	name, device, err := system.open(request)
	if err != nil {
		system.close()
		return startedCard{}, err
	}
	card := startedCard{name: name, release: func() {
		_ = device.Stop() // fails if the card has gone, but Uninit would hang without it
		device.Uninit()
		system.close()
	}}
	if system.backend == malgo.BackendPulseaudio {
		card.delay = pulseDelay
	}
	return card, nil
}

func (s soundSystem) start(request cardRequest, id malgo.DeviceID) (*malgo.Device, error) {
	// Always by ID: without one, PulseAudio quietly moves a stream to another card.
	side := malgo.SubConfig{DeviceID: id.Pointer(), Format: malgo.FormatF32, Channels: uint32(request.channels)}
	defer C.free(side.DeviceID)

	direction, period, periods := malgo.Playback, playbackLatency/playbackPeriods, playbackPeriods
	if request.input {
		direction, period, periods = malgo.Capture, capturePeriod, capturePeriods
	} else if s.backend == malgo.BackendPulseaudio {
		period = playbackLatency // it takes one period for the whole latency
	}
	config := malgo.DefaultDeviceConfig(direction)
	config.Capture, config.Playback, config.SampleRate = side, side, uint32(request.rate)
	config.PeriodSizeInMilliseconds, config.Periods = uint32(period.Milliseconds()), uint32(periods)
	config.NoFixedSizedCallback = 1 // which would add a buffer, and its delay
	config.Pulse = malgo.PulseDeviceConfig{StreamNameCapture: "markspace", StreamNamePlayback: "markspace"}

	device, err := malgo.InitDevice(s.Context, config, malgo.DeviceCallbacks{Data: func(output, input []byte, frames uint32) {
		defer crash.Guard() // this is the card's own thread
		data := output
		if request.input {
			data = input
		}
		if len(data) > 0 {
			request.exchange(unsafe.Slice((*float32)(unsafe.Pointer(&data[0])), int(frames)*request.channels))
		}
	}})
	if err == nil {
		if err = device.Start(); err == nil {
			return device, nil
		}
		device.Uninit()
	}
	return nil, fmt.Errorf("cannot open sound card %q for %s: %w; check that it is plugged in and free (markspace devices lists the cards)",
		request.name, request.direction(), err)
}
