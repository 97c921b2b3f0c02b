package ax25

import "slices"

// A Hop is a digipeater on a frame's path.
type Hop struct {
	Address
	Used bool // it has repeated the frame
}

// Path makes a path that no digipeater has used yet.
func Path(digipeaters []Address) []Hop {
	var path []Hop
	for _, address := range digipeaters {
		path = append(path, Hop{Address: address})
	}
	return path
}

// NextHop returns the index in Via of the digipeater whose turn it is. It is
// len(Via) once the frame has been all the way.
func (f Frame) NextHop() int {
	next := len(f.Via)
	for next > 0 && !f.Via[next-1].Used {
		next--
	}
	return next
}

// Repeat returns a copy of a frame as the digipeater at Via[hop] sends it on:
// marked as used, and otherwise bit for bit the same.
func Repeat(data []byte, hop int) []byte {
	repeated := slices.Clone(data)
	repeated[(endpoints+hop)*addressBytes+callBytes] |= flagBit
	return repeated
}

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
