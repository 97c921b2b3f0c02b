package host

// ShowLink says whether the client has a link, on a port with a wire for that.
// It does not block, and may be repeated.
func (s *Session) ShowLink(up bool) {
	if wired, has := s.conn.(interface{ SetDCD(high bool) }); has {
		wired.SetDCD(up)
	}
}
