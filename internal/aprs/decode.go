package aprs

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"

	"markspace/internal/ax25"
)

const (
	// maxNesting bounds third-party packets inside each other. Real ones have one level.
	maxNesting = 4
	// maxBannerBytes of a node's own text may stand before the ! of a position (chapter 5).
	maxBannerBytes = 40
)

// Decode says what a packet means. It cannot fail: what is not understood comes
// back as the Text of a KindMalformed or KindOther.
func Decode(packet Packet) Report {
	sender, nesting := packet.Source, 0
	for ; nesting < maxNesting; nesting++ {
		inner, thirdParty := packet.Inner()
		if !thirdParty {
			break
		}
		packet = inner
	}

	var report Report
	// Many radios end with a CR, and some pad with NUL.
	err := report.read(packet.Destination, strings.TrimRight(string(packet.Info), "\r\n\x00"))
	switch {
	case errors.Is(err, errNotAPRS):
		report = Report{Kind: KindOther, Text: ax25.Escape(packet.Info)}
	case err != nil:
		report = Report{Kind: KindMalformed, Problem: err.Error(), Text: ax25.Escape(packet.Info)}
	}
	if report.Source = packet.Source; nesting > 0 {
		report.RelayedBy = sender
	}
	return report
}

var (
	errNotAPRS = errors.New("no APRS data type")

	// decoration begins many a beacon of a mailbox or node, as in "<<< Welcome >>>".
	decoration = regexp.MustCompile(`^(?:<<|===|\?\?|___|:::)`)
)

// read goes by the first byte, the data type identifier (chapter 5).
func (r *Report) read(destination, info string) error {
	switch {
	case info == "":
		return errNotAPRS
	case strings.HasPrefix(info, "$ULTW"), strings.HasPrefix(info, "!!"):
		return r.readUltimeter(info)
	case nmeaSentence.MatchString(info):
		return r.readNMEA(destination, info)
	case strings.HasPrefix(info, "T#"):
		return r.readTelemetry(info[len("T#"):])
	case decoration.MatchString(info):
		return errNotAPRS
	}
	switch dataType, body := info[0], info[1:]; dataType {
	case '!', '=':
		r.Kind, r.Messaging = KindPosition, dataType == '='
		return r.readPosition(body)
	case '/', '@':
		r.Kind, r.Messaging = KindPosition, dataType == '@'
		return r.readTimedPosition(body)
	case '`', '\'', 0x1c, 0x1d:
		return r.readMicE(destination, body)
	case ';':
		return r.readObject(body)
	case ')':
		return r.readItem(body)
	case ':':
		return r.readMessage(body)
	case '_':
		return r.readPositionlessWeather(body)
	case '>':
		r.readStatus(body)
	case '?':
		r.Kind, r.Text = KindQuery, tidy(body)
	case '<':
		r.Kind, r.Text = KindCapabilities, tidy(body)
	case '}':
		return errors.New("the third-party header is bad, or nested too deeply")
	default:
		return r.readBehindBanner(info)
	}
	return nil
}

func (r *Report) readBehindBanner(info string) error {
	banner, body, _ := strings.Cut(info, "!")
	if len(banner) >= maxBannerBytes || !plainPosition.MatchString(body) {
		return errNotAPRS
	}
	r.Kind = KindPosition
	return r.readPosition(body)
}

// tidy makes a stranger's text fit for a Report.
func tidy(text string) string {
	text = strings.Trim(text, " \r\n\x00")
	for strings.HasSuffix(text, "\xff") { // Kenwood's TM-D710 pads with these
		text = strings.TrimRight(text[:len(text)-1], " \x00")
	}
	return ax25.Escape([]byte(text))
}

// cut takes the first match of a pattern out of text, and returns its groups, or nil.
func cut(text *string, pattern *regexp.Regexp) []string {
	at := pattern.FindStringIndex(*text)
	if at == nil {
		return nil
	}
	groups := pattern.FindStringSubmatch(*text)
	*text = (*text)[:at[0]] + (*text)[at[1]:]
	return groups
}

var decimal = regexp.MustCompile(`^[-+]?(\d{1,15}\.?\d*|\.\d+)$`)

// number reads a decimal number. Dots or spaces in its place mean that it is not known.
func number(text string) (value float64, known bool) {
	if text = strings.TrimSpace(text); !decimal.MatchString(text) {
		return 0, false
	}
	value, err := strconv.ParseFloat(text, 64)
	return value, err == nil
}

// whole reads digits that a pattern has already matched.
func whole(digits string) int {
	value, _ := number(digits)
	return int(value)
}

// base91 reads digits from ! to { that a pattern has already matched.
func base91(digits string) int {
	value := 0
	for _, digit := range []byte(digits) {
		value = value*91 + int(digit-'!')
	}
	return value
}

// rounded drops the digits that only a change of units has made.
func rounded(value float64, decimals int) float64 {
	scale := math.Pow10(decimals)
	if value = math.Round(value*scale) / scale; value == 0 {
		return 0 // and not -0
	}
	return value
}

// measure is a Report's value of something that was sent in other units.
func measure(value float64) *float64 { return new(rounded(value, 2)) }
