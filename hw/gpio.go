package hw

import (
	"fmt"
	"strconv"
	"strings"
)

// parseGPIO understands CHIP:LINE, where the chip is 0, gpiochip0 or a path.
func parseGPIO(place string, inverted bool) (opener, error) {
	colon := strings.LastIndex(place, ":")
	line, err := strconv.ParseUint(place[colon+1:], 10, 16)
	if colon < 1 || err != nil {
		return nil, fmt.Errorf("GPIO %q is not CHIP:LINE; write it like gpio:gpiochip0:17", place)
	}
	chip := place[:colon]
	if _, err := strconv.ParseUint(chip, 10, 16); err == nil {
		chip = "gpiochip" + chip
	}
	if !strings.Contains(chip, "/") {
		chip = "/dev/" + chip
	}
	return redialing(func() (PTT, error) { return openGPIO(chip, uint32(line), inverted) }), nil
}
