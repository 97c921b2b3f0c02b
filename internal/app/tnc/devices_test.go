package tnc

import (
	"slices"
	"testing"
	"testing/fstest"

	"markspace/internal/app/panel"
)

func TestOnlySoundChipsAreOfferedAsCM108(t *testing.T) {
	cm108, gpio := findPins(fstest.MapFS{
		"sys/class/hidraw/hidraw0/device/uevent": {Data: []byte("DRIVER=hid-generic\nHID_ID=0003:0000046D:0000C31C\nHID_NAME=A keyboard\n")},
		"sys/class/hidraw/hidraw1/device/uevent": {Data: []byte("DRIVER=hid-generic\nHID_ID=0003:00000D8C:00000012\nHID_NAME=USB Audio Device\n")},
		"dev/gpiochip4":                          {},
	})
	if want := []panel.Device{{Name: "/dev/hidraw1", Title: "/dev/hidraw1 (USB Audio Device)"}}; !slices.Equal(cm108, want) || len(gpio) != 1 || gpio[0].Name != "gpiochip4" {
		t.Errorf("found %v and %v", cm108, gpio)
	}
}
