package command

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"markspace/internal/ax25"
	"markspace/internal/host"
)

// A TNC-2's complaints, which are shown after a question mark.
var (
	errUnknown = errors.New("EH")
	errBad     = errors.New("bad")
	errRange   = errors.New("range")
	errCall    = errors.New("call")
	errTooLong = errors.New("too long")
	errTooMany = errors.New("too many")
)

const (
	maxTextBytes = 256
	maxListItems = 32
)

// A value gives a parameter its form at the prompt. What show returns, set
// takes back.
type value struct {
	syntax string
	show   func() string
	set    func(text string) error
}

// typed makes a value that changes its field only if the text is good.
func typed[T any](field *T, syntax string, parse func(string) (T, error), format func(T) string) *value {
	return &value{
		syntax: syntax,
		show:   func() string { return format(*field) },
		set: func(text string) error {
			parsed, err := parse(text)
			if err == nil {
				*field = parsed
			}
			return err
		},
	}
}

func onOff(field *bool) *value { return typed(field, "ON, OFF", parseOnOff, formatOnOff) }

// parseOnOff also takes a number, which some TNCs have in place of a switch.
func parseOnOff(text string) (bool, error) {
	switch text = firstPort(text); text {
	case "ON", "YES", "Y":
		return true, nil
	case "OFF", "OF", "NO", "N":
		return false, nil
	}
	level, err := parseNumber(text, 0, 255)
	return level > 0, err
}

func formatOnOff(on bool) string {
	if on {
		return "ON"
	}
	return "OFF"
}

// firstPort reads OFF/ON, as two-port TNCs have it, as OFF.
func firstPort(text string) string {
	first, _, _ := strings.Cut(text, "/")
	return strings.ToUpper(strings.TrimSpace(first))
}

func number(field *int, least, most int) *value {
	parse := func(text string) (int, error) { return parseNumber(text, least, most) }
	return typed(field, fmt.Sprintf("%d to %d", least, most), parse, strconv.Itoa)
}

// parseNumber reads 13 or $0D.
func parseNumber(text string, least, most int) (int, error) {
	digits, isHex := strings.CutPrefix(firstPort(text), "$")
	base := 10
	if isHex {
		base = 16
	}
	parsed, err := strconv.ParseInt(digits, base, 32)
	switch {
	case errors.Is(err, strconv.ErrSyntax):
		return 0, errBad
	case err != nil || int(parsed) < least || int(parsed) > most:
		return 0, errRange
	}
	return int(parsed), nil
}

func character(field *byte) *value {
	return typed(field, "$00 to $7F", parseCharacter, formatCharacter)
}

func parseCharacter(text string) (byte, error) {
	code, err := parseNumber(text, 0, 0x7F)
	return byte(code), err
}

func formatCharacter(code byte) string { return fmt.Sprintf("$%02X", code) }

// choice takes any start of one of the words.
func choice(field *string, words ...string) *value {
	parse := func(text string) (string, error) { return parseChoice(text, words...) }
	return typed(field, strings.Join(words, ", "), parse, strings.ToUpper)
}

func parseChoice(text string, words ...string) (string, error) {
	text = firstPort(text)
	fitting := slices.DeleteFunc(slices.Clone(words), func(word string) bool { return !strings.HasPrefix(word, text) })
	if len(fitting) != 1 {
		return "", errBad
	}
	return fitting[0], nil
}

func isClearing(text string) bool { return text == "" || text == "%" || text == "&" }

func freeText(field *string) *value {
	return typed(field, "text, %", func(text string) (string, error) {
		if len(text) > maxTextBytes {
			return "", errTooLong
		} else if isClearing(text) {
			return "", nil
		}
		return text, nil
	}, func(text string) string { return text })
}

// callSign is a call sign, or the zero Address, which is shown as none. A slash
// is not read as on a two-port TNC: N0CALL/P must not pass for N0CALL.
func callSign(field *ax25.Address, none string) *value {
	return typed(field, "call, %", func(text string) (ax25.Address, error) {
		if isClearing(text) || strings.EqualFold(text, none) {
			return ax25.Address{}, nil
		}
		return parseCall(text)
	}, func(address ax25.Address) string {
		if address.Call == "" {
			return none
		}
		return address.String()
	})
}

func parseCall(text string) (ax25.Address, error) {
	address, err := ax25.ParseAddress(text)
	if err != nil {
		return address, errCall
	}
	return address, nil
}

func list[T any](field *[]T, syntax string, parse func(string) (T, error), format func(T) string) *value {
	return typed(field, syntax+", %", func(text string) ([]T, error) {
		if isClearing(text) || slices.Contains([]string{"OFF", "NONE"}, firstPort(text)) {
			return nil, nil
		}
		return parseList(host.Words(text), parse)
	}, func(items []T) string { return formatList(items, format) })
}

func stations(field *[]ax25.Address) *value {
	return list(field, "calls", parseCall, ax25.Address.String)
}

func parseList[T any](texts []string, parse func(string) (T, error)) (items []T, err error) {
	if len(texts) > maxListItems {
		return nil, errTooMany
	}
	for _, text := range texts {
		item, err := parse(text)
		if err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	return items, nil
}

func formatList[T any](items []T, format func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = format(item)
	}
	return strings.Join(texts, ",")
}

// A route is a station and the digipeaters on the way to it.
type route struct {
	to  ax25.Address
	via []ax25.Address
}

const routeSyntax = "call [VIA call,call]"

func parseRoute(text string) (route, error) {
	to, via, err := host.ParseRoute(text)
	if errors.Is(err, host.ErrLongRoute) {
		return route{}, errTooMany
	} else if err != nil {
		return route{}, errCall
	}
	return route{to, via}, nil
}

func (r route) String() string {
	if len(r.via) == 0 {
		return r.to.String()
	}
	return r.to.String() + " VIA " + formatList(r.via, ax25.Address.String)
}

// An interval says when something is due: EVERY count units, or once AFTER
// that much quiet.
type interval struct {
	after bool
	count int
}

func everyOrAfter(field *interval) *value {
	return typed(field, "EVERY n, AFTER n", parseInterval, interval.String)
}

func parseInterval(text string) (i interval, err error) {
	const longest = 8640 // a day of beacon units
	if word, rest, twoWords := strings.Cut(text, " "); twoWords {
		if word, err = parseChoice(word, "EVERY", "AFTER"); err != nil {
			return i, err
		}
		i.after, text = word == "AFTER", rest
	}
	if firstPort(text) != "OFF" {
		i.count, err = parseNumber(text, 0, longest)
	}
	return i, err
}

func (i interval) String() string {
	if i.after {
		return fmt.Sprintf("AFTER %d", i.count)
	}
	return fmt.Sprintf("EVERY %d", i.count)
}

// The rates, in Bd, up to which the modems work.
const fastestBaudot, fastestASCII = 330, 1320

// speed is a teleprinter's rate. TNCs take 45 for 45.45 Bd.
func speed(field *float64, fastest float64) *value {
	const slowest, amateurBaud = 40, 45.45
	return typed(field, fmt.Sprintf("%d to %g", slowest, fastest), func(text string) (float64, error) {
		baud, err := strconv.ParseFloat(text, 64)
		switch {
		case err != nil:
			return 0, errBad
		case baud == 45:
			return amateurBaud, nil
		case baud >= slowest && baud <= fastest:
			return baud, nil
		}
		return 0, errRange
	}, func(baud float64) string {
		if baud == amateurBaud {
			return "45"
		}
		return strconv.FormatFloat(baud, 'g', -1, 64)
	})
}
