package ax25

import "slices"

// WithPath returns a copy of a frame that Parse accepts, with other digipeaters
// in it. All else is bit for bit the same.
func WithPath(data []byte, path []Hop) []byte {
	changed := slices.Clone(data[:endpoints*addressBytes])
	changed[len(changed)-1] &^= lastBit
	for _, hop := range path {
		changed = hop.appendTo(changed, hop.Used)
	}
	changed[len(changed)-1] |= lastBit
	return append(changed, data[countAddresses(data)*addressBytes:]...)
}
