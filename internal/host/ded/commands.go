package ded

import (
	"regexp"
	"strings"

	"markspace/internal/ax25/link"
	"markspace/internal/base/version"
)

// bufferBytes is the size of the firmware's buffers, in which hosts count its free memory.
const bufferBytes = 32

// commandLine is a name and an argument, with or without a space between them.
// Some hosts end it as they would a line or a C string.
var commandLine = regexp.MustCompile(`^ *((?i:JHOST|QRES|@T[2-4A]|@A[1-3]|@[A-Z])|[!-~]|) *([^\x00\x01]*?)[ \r\n\x00]*$`)

// obey carries out a command on a channel. Without an argument, most tell their value.
func (s *session) obey(c *channel, line string) reply {
	parts := commandLine.FindStringSubmatch(line)
	if parts == nil || parts[1] == "" && parts[2] != "" {
		return garbled
	}
	switch name, argument := strings.ToUpper(parts[1]), parts[2]; name {
	case "":
		return done
	case "C":
		return s.connect(c, argument)
	case "D":
		return s.disconnect(c, argument)
	case "G":
		return s.poll(c, argument)
	case "I":
		return s.identify(c, argument)
	case "JHOST":
		return s.switchMode(argument)
	case "L":
		return s.describe(c)
	case "M":
		return s.setMonitor(argument)
	case "QRES":
		s.abandonLinks()
		s.switchOn()
		return done
	case "U":
		return s.setGreeting(argument)
	case "V":
		return tellVersion(argument)
	case "@B":
		return result("%d", s.freeBuffers())
	case "@K":
		s.out.Warn("a DED client asks for KISS, which this port does not speak; give it a --kiss port")
		return invalidCommand(name)
	case "@S":
		return result("%d", c.state())
	default:
		return s.setParam(name, argument)
	}
}

// poll is G. G0 takes only data, and G1 only a status.
func (s *session) poll(c *channel, argument string) reply {
	switch {
	case !s.hostMode:
		return invalidCommand("G")
	case s.out.Crowded():
		return done // a host that is not reading would lose it
	case argument == "":
		return c.take(anyReply)
	case argument == "0":
		return c.take(func(r reply) bool { return !isStatus(r) })
	case argument == "1":
		return c.take(isStatus)
	}
	return invalidParameter
}

func (s *session) switchMode(argument string) reply {
	switch {
	case argument == "" && s.hostMode:
		return result("1")
	case argument == "":
		return result("0")
	case argument != "0" && argument != "1":
		return invalidParameter
	}
	s.hostMode = argument == "1"
	return done
}

// describe is L.
func (s *session) describe(c *channel) reply {
	statuses, frames := c.count()
	switch p := c.progress(); {
	case !s.hostMode:
		s.showChannels()
		return done
	case c.number == 0:
		return result("%d %d", statuses, frames)
	default:
		return result("%d %d %d %d %d %d", statuses, frames, p.Unsent, p.Unacknowledged, p.Tries, c.state())
	}
}

// tellVersion takes no notice of an argument. That chose the version of AX.25
// in early firmware, and a link finds it out by itself.
func tellVersion(argument string) reply {
	if argument != "" {
		return done
	}
	return result("markspace %s, as TheFirmware 2.7 (%d channels)", version.String(), lastChannel)
}

// freeBuffers is the room on the fullest link, so that a host which goes by it is never refused.
func (s *session) freeBuffers() int {
	room := new(link.Link).Progress().Room
	for _, c := range s.channels {
		if c.link != nil {
			room = min(room, c.link.Progress().Room)
		}
	}
	return room * s.Radio.Links.Params.PacketBytes / bufferBytes
}
