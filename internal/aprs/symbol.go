package aprs

import (
	"regexp"
	"strings"
)

const areaSymbol = `\l`

// symbolNames has each code's name in the primary table, /, and in the alternate
// one, \ (appendix 2, and the addenda).
var symbolNames = map[byte][2]string{
	'!': {"police station", "emergency"}, '#': {"digipeater", "digipeater"}, '$': {"telephone", "bank"},
	'%': {"DX cluster", "power plant"}, '&': {"HF gateway", "gateway"}, '\'': {"small aircraft", "incident"},
	'(': {"mobile satellite station", "cloudy"}, ')': {"wheelchair", "fire seen by satellite"}, '*': {"snowmobile", "snow"},
	'+': {"Red Cross", "church"}, ',': {"Boy Scouts", "Girl Scouts"}, '-': {"house", "house"},
	'.': {"cross", "unknown position"}, '/': {"dot", "waypoint"},
	'0': {"circle 0", "circle"}, '1': {"circle 1"}, '2': {"circle 2"}, '3': {"circle 3"}, '4': {"circle 4"}, '5': {"circle 5"},
	'6': {"circle 6"}, '7': {"circle 7"}, '8': {"circle 8", "network node"}, '9': {"circle 9", "fuel station"},
	':': {"fire", "hail"}, ';': {"campground", "park"}, '<': {"motorcycle", "advisory"}, '=': {"train", "railway"},
	'>': {"car", "car"}, '?': {"file server", "information kiosk"}, '@': {"storm forecast", "hurricane"},
	'A': {"aid station", "box"}, 'B': {"BBS", "blowing snow"}, 'C': {"canoe", "coast guard"}, 'D': {"", "depot"},
	'E': {"event", "smoke"}, 'F': {"tractor", "freezing rain"}, 'G': {"grid square", "snow shower"}, 'H': {"hotel", "haze"},
	'I': {"TCP/IP station", "rain shower"}, 'J': {"", "lightning"}, 'K': {"school", "Kenwood handheld"},
	'L': {"computer user", "lighthouse"}, 'M': {"MacAPRS", "military station"}, 'N': {"NTS station", "buoy"},
	'O': {"balloon", "rocket"}, 'P': {"police car", "parking"}, 'Q': {"", "earthquake"}, 'R': {"camper van", "restaurant"},
	'S': {"space shuttle", "satellite"}, 'T': {"SSTV", "thunderstorm"}, 'U': {"bus", "sunny"},
	'V': {"amateur TV", "navigation beacon"}, 'W': {"weather service", "weather service"}, 'X': {"helicopter", "pharmacy"},
	'Y': {"yacht", "radio"}, 'Z': {"WinAPRS"}, '[': {"person", "wall cloud"}, '\\': {"direction finder", "GPS receiver"},
	']': {"post office"}, '^': {"large aircraft", "aircraft"}, '_': {"weather station", "weather station"}, '`': {"dish antenna", "rain"},
	'a': {"ambulance", "diamond"}, 'b': {"bicycle", "blowing dust"}, 'c': {"command post", "civil defence"},
	'd': {"fire station", "DX spot"}, 'e': {"horse", "sleet"}, 'f': {"fire engine", "funnel cloud"}, 'g': {"glider", "gale"},
	'h': {"hospital", "shop"}, 'i': {"island", "point of interest"}, 'j': {"jeep", "road works"}, 'k': {"truck", "off-road vehicle"},
	'l': {"laptop", "area"}, 'm': {"Mic-E repeater", "signpost"}, 'n': {"node", "triangle"},
	'o': {"emergency centre", "small circle"}, 'p': {"dog", "partly cloudy"}, 'q': {"grid square"}, 'r': {"repeater", "toilets"},
	's': {"motor boat", "boat"}, 't': {"truck stop", "tornado"}, 'u': {"large truck", "truck"}, 'v': {"van", "van"},
	'w': {"water station", "flood"}, 'x': {"Unix station", "obstruction"}, 'y': {"house with a beam", "Skywarn"},
	'z': {"", "shelter"}, '{': {"", "fog"},
}

// symbolName says what a Report's Symbol shows, such as "car". It is empty for one that has no meaning.
func symbolName(symbol string) string {
	if len(symbol) != 2 {
		return ""
	}
	switch table, names := symbol[0], symbolNames[symbol[1]]; {
	case table == '/':
		return names[0]
	case table == '\\', table >= '0' && table <= '9', table >= 'A' && table <= 'Z': // or a character laid over it
		return names[1]
	}
	return ""
}

// A raw NMEA sentence has no room for a symbol, so the destination names it, as
// in GPSMV for a car (chapter 20). The first letter picks a run of codes, and the second counts along it.
var (
	symbolInDestination = regexp.MustCompile(`^(?:GPS|SPC|SYM)([A-Z][0-9A-Z])([0-9A-Z]?)(?:-|$)`)
	symbolRuns          = []struct {
		letters     string // of the primary table and of the alternate
		first, last byte
		firstCode   byte
	}{
		{"BO", 'B', 'P', '!'}, {"PA", '0', '9', '0'}, {"MN", 'R', 'X', ':'}, {"PA", 'A', 'Z', 'A'},
		{"HD", 'S', 'X', '['}, {"LS", 'A', 'Z', 'a'}, {"JQ", '1', '4', '{'},
	}
)

func symbolOfDestination(destination string) string {
	parts := symbolInDestination.FindStringSubmatch(destination)
	if parts == nil {
		return ""
	}
	for _, run := range symbolRuns {
		table, place := strings.IndexByte(run.letters, parts[1][0]), parts[1][1]
		if table < 0 || place < run.first || place > run.last {
			continue
		}
		symbol := []byte{`/\`[table], run.firstCode + place - run.first}
		if overlay := parts[2]; table == 1 && overlay != "" {
			symbol[0] = overlay[0]
		}
		return string(symbol)
	}
	return ""
}
