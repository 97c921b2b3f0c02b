package tnc

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"time"

	"markspace/hw"
	"markspace/internal/app/panel"
	"markspace/internal/audio"
	"markspace/internal/base/blocking"
)

// listingPatience is ample for a sound server that is not frozen.
const listingPatience = 5 * time.Second

var (
	// The USB vendors C-Media and SSS, and the All-In-One-Cable, which imitates their chips.
	cm108ID = regexp.MustCompile(`(?m)^HID_ID=0003:0000(0D8C:|0C76:|1209:00007388)`)
	hidName = regexp.MustCompile(`(?m)^HID_NAME=(.*)$`)
)

func (*setup) Devices(ctx context.Context) panel.Devices {
	found := panel.Devices{Inputs: []panel.Device{}, Outputs: []panel.Device{}, Serial: []panel.Device{}}
	found.CM108, found.GPIO = findPins(os.DirFS("/"))
	ctx, cancel := context.WithTimeout(ctx, listingPatience)
	defer cancel()
	cards, errCards := blocking.Call(ctx, audio.Cards)
	if ctx.Err() != nil {
		errCards = errors.New("the sound system does not answer; restart it")
	}
	for _, card := range cards {
		device := panel.Device{Name: "device:" + card.Name, Title: cmp.Or(card.Description, card.Name)}
		if slices.ContainsFunc(cards, func(other audio.Card) bool {
			return other.Description == card.Description && other.Input == card.Input && other.Name != card.Name
		}) {
			device.Title = titled(card.Name, card.Description)
		}
		if card.Input {
			found.Inputs = append(found.Inputs, device)
		} else {
			found.Outputs = append(found.Outputs, device)
		}
	}
	ports, errPorts := hw.ListPorts()
	for _, port := range ports {
		found.Serial = append(found.Serial, panel.Device{Name: cmp.Or(port.StableName, port.Name), Title: titled(port.Name, cmp.Or(port.Description, port.Driver))})
	}
	if err := cmp.Or(errCards, errPorts); err != nil {
		found.Trouble = err.Error()
	}
	return found
}

func titled(name, description string) string {
	if description == "" {
		return name
	}
	return name + " (" + description + ")"
}

// findPins lists the chips whose pins can key a radio. It goes by what Linux says of them, and opens none.
func findPins(root fs.FS) (cm108, gpio []panel.Device) {
	cm108, gpio = []panel.Device{}, []panel.Device{}
	hids, _ := fs.Glob(root, "sys/class/hidraw/*") // fails only on a bad pattern
	for _, hid := range hids {
		facts, _ := fs.ReadFile(root, hid+"/device/uevent") // it may just have been unplugged
		if name := hidName.FindSubmatch(facts); name != nil && cm108ID.Match(facts) {
			node := "/dev/" + path.Base(hid)
			cm108 = append(cm108, panel.Device{Name: node, Title: titled(node, string(name[1]))})
		}
	}
	chips, _ := fs.Glob(root, "dev/gpiochip*")
	for _, chip := range chips {
		gpio = append(gpio, panel.Device{Name: path.Base(chip), Title: path.Base(chip)})
	}
	return cm108, gpio
}
