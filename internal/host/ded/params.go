package ded

import (
	"maps"
	"strconv"
	"strings"
	"time"

	"markspace/internal/ax25"
	"markspace/internal/station"
)

// tick is the unit of the firmware's times.
const tick = 10 * time.Millisecond

// params are a client's own. Those of the links and the transmitter are the radio's.
type params struct {
	lineFeeds, echo int // A and E, for a terminal
	transmitter     int // X
	repeats         int // R
	maxLinks        int // Y
	greets          int // U
	greeting        string
	unproto         route
	monitor         monitorFilter
	inert           map[string]string
}

// inertParams change nothing here: DAMA, the heard list, time stamps, flow control
// and the tuning of timers. They are kept, since hosts set them and read them back.
var inertParams = map[string]string{
	"B": "0", "H": "0", "K": "0", "Z": "3",
	"@A1": "7", "@A2": "15", "@A3": "2", "@C": "0", "@F": "0", "@I": "60", "@M": "1", "@T4": "10", "@TA": "4", "@U": "0", "@V": "0",
}

func defaultParams() params {
	return params{
		lineFeeds: 1, echo: 1, transmitter: 1, maxLinks: 4,
		unproto: route{to: ax25.Address{Call: "CQ"}}, monitor: monitorFilter{letters: "IU"}, inert: maps.Clone(inertParams),
	}
}

// A number is a parameter's present value, its range, and how to change it.
type number struct {
	value, low, high int
	set              func(int)
}

func plain(field *int, low, high int) number {
	return number{*field, low, high, func(value int) { *field = value }}
}

func ticks(field *time.Duration, high int) number {
	return number{int(*field / tick), 0, high, func(value int) { *field = time.Duration(value) * tick }}
}

// frack is in seconds below 16, as WA8DED had it, and in ticks from there on.
func frack(field *time.Duration) number {
	const firstInTicks = 16
	n := number{int(*field / tick), 1, 0xFFFF, func(value int) {
		if *field = time.Duration(value) * tick; value < firstInTicks {
			*field = time.Duration(value) * time.Second
		}
	}}
	if *field%time.Second == 0 && *field < firstInTicks*time.Second {
		n.value = int(*field / time.Second)
	}
	return n
}

func (s *session) numbers(access *station.Access) map[string]number {
	links, duplex := &s.Radio.Links.Params, 0
	if access.FullDuplex {
		duplex = 1
	}
	return map[string]number{
		"A":   plain(&s.lineFeeds, 0, 1),
		"E":   plain(&s.echo, 0, 1),
		"F":   frack(&links.AckWait),
		"N":   plain(&links.Retries, 0, 127),
		"O":   plain(&links.Window, 1, ax25.Modulus-1),
		"P":   {int(access.Persistence), 0, 255, func(value int) { access.Persistence = byte(value) }},
		"R":   plain(&s.repeats, 0, 1),
		"S":   plain(&s.selected, 0, lastChannel),
		"T":   ticks(&access.TXDelay, 255),
		"W":   ticks(&access.SlotTime, 255),
		"X":   plain(&s.transmitter, 0, 1),
		"Y":   plain(&s.maxLinks, 0, lastChannel),
		"@D":  {duplex, 0, 1, func(value int) { access.FullDuplex = value == 1 }},
		"@T2": ticks(&links.AckDelay, 0xFFFF),
		"@T3": ticks(&links.IdleCheck, 0xFFFF),
	}
}

func (s *session) setParam(name, argument string) (answer reply) {
	kept, isInert := s.inert[name]
	switch up, calling := s.countLinks(); {
	case isInert && argument == "":
		return result("%s", kept)
	case isInert:
		s.inert[name] = argument
		return done
	case name == "Y" && argument == "":
		return result("%d (%d)", s.maxLinks, up+calling)
	case name == "X" && argument != "" && strings.Trim(argument, "0") == "" && up+calling > 0:
		return whileConnected // a link cannot keep quiet
	}
	s.Radio.ChangeAccess(func(access *station.Access) {
		if n, known := s.numbers(access)[name]; known {
			answer = n.obey(argument)
		} else {
			answer = invalidCommand(name)
		}
	})
	return answer
}

func (n number) obey(argument string) reply {
	value, err := strconv.ParseUint(argument, 10, 31)
	switch {
	case argument == "":
		return result("%d", n.value)
	case err != nil:
		return invalidParameter
	case int(value) < n.low || int(value) > n.high:
		return failure("INVALID VALUE: " + strconv.Itoa(int(value)))
	}
	n.set(int(value))
	return done
}

// setGreeting is U: 0 for none, or 1 or 2, and the text that callers are sent.
func (s *session) setGreeting(argument string) reply {
	switch {
	case argument == "":
		return result("%s", strings.TrimSpace(strconv.Itoa(s.greets)+" "+s.greeting))
	case argument[0] < '0' || argument[0] > '2':
		return invalidParameter
	}
	s.greets = int(argument[0] - '0')
	if text := strings.TrimLeft(argument[1:], " "); text != "" {
		s.greeting = text
	}
	return done
}
