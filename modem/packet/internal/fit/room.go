package fit

// UsualRoom is the bits of a frame of 256 bytes and what surrounds it.
const UsualRoom = 4096

// Resize returns a slice of a given length whose content is to be overwritten.
// It allocates only for a longer burst than ever before, and then generously,
// so that a receiver pays for the longest frames only if it meets one.
func Resize[Item any](room []Item, length int) []Item {
	if length > cap(room) {
		return make([]Item, length, max(2*length, UsualRoom))
	}
	return room[:length]
}
