package aprs

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"markspace/internal/ax25"
)

// A Packet is a frame in the text form of the TNC-2's monitor, which APRS-IS
// and third-party frames use: SOURCE>DESTINATION,PATH:info.
type Packet struct {
	Source, Destination string
	Path                []string // the last hop that was used ends in a star
	Info                []byte   // any bytes at all
}

// headerName is wider than an AX.25 address, since stations on the internet need not have one.
var headerName = regexp.MustCompile(`^[A-Za-z0-9-]{1,9}$`)

// PacketOf returns a frame as a Packet, if it is of the kind that carries APRS:
// UI, with no layer 3. Its call signs may be odd ones, which Check finds.
func PacketOf(frame ax25.Frame) (Packet, bool) {
	if frame.Kind != ax25.UI || frame.PID != ax25.NoLayer3 {
		return Packet{}, false
	}
	packet := Packet{Source: frame.From.String(), Destination: frame.To.String(), Info: frame.Info}
	for _, hop := range frame.Via {
		packet.Path = append(packet.Path, hop.String())
	}
	packet.starBefore(frame.NextHop())
	return packet, true
}

// ParsePacket reads a line without its line end. Info is part of line, not a copy.
func ParsePacket(line []byte) (Packet, error) {
	header, info, hasInfo := bytes.Cut(line, []byte(":"))
	source, route, hasRoute := strings.Cut(string(header), ">")
	if !hasInfo || !hasRoute {
		return Packet{}, errors.New("the line does not begin with SOURCE>DESTINATION and a colon")
	}
	names := strings.Split(route, ",")
	packet, nextHop := Packet{Source: source, Destination: names[0], Info: info}, 0
	for _, hop := range names[1:] {
		name, used := strings.CutSuffix(hop, "*")
		if err := checkName(name); err != nil {
			return Packet{}, err
		}
		if packet.Path = append(packet.Path, name); used {
			nextHop = len(packet.Path)
		}
	}
	packet.starBefore(nextHop)
	if err := packet.Check(); err != nil {
		return Packet{}, err
	}
	return packet, nil
}

func (p *Packet) starBefore(nextHop int) {
	if nextHop > 0 {
		p.Path[nextHop-1] += "*"
	}
}

// Check refuses a header that could be misread in a line of text.
func (p Packet) Check() error {
	names := []string{p.Source, p.Destination}
	for _, hop := range p.Path {
		names = append(names, strings.TrimSuffix(hop, "*"))
	}
	for _, name := range names {
		if err := checkName(name); err != nil {
			return err
		}
	}
	return nil
}

func checkName(name string) error {
	if !headerName.MatchString(name) {
		return fmt.Errorf("%.20q in the header is not a name of 1 to 9 letters, digits or dashes", name)
	}
	return nil
}

// Bytes writes the packet without a line end. Info is as it is, even if it holds one.
func (p Packet) Bytes() []byte {
	route := strings.Join(slices.Concat([]string{p.Destination}, p.Path), ",")
	return append([]byte(p.Source+">"+route+":"), p.Info...)
}

// Inner returns the packet that a third-party packet carries, which may be third-party too.
func (p Packet) Inner() (Packet, bool) {
	line, thirdParty := bytes.CutPrefix(p.Info, []byte("}"))
	if !thirdParty {
		return Packet{}, false
	}
	inner, err := ParsePacket(line)
	return inner, err == nil
}
