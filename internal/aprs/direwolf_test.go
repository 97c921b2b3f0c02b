package aprs

import (
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"markspace/internal/ax25"
	"markspace/internal/testkit/modemtest"
	"markspace/internal/testkit/peer"
	"markspace/internal/testkit/recordings"
	"markspace/modem"
	"markspace/modem/packet"
)

// readings are a report's numbers, by their names in JSON and in its units.
type readings map[string]float64

// printedByDireWolf finds each reading in what decode_aprs writes. It agrees
// with ours if it is within step, the last digit printed, before scaling.
var printedByDireWolf = map[string]struct {
	pattern     string
	scale, step float64
}{
	"speed":          {`(\d+) MPH`, 1.609344, 1},
	"course":         {`course (\d+)`, 1, 1},
	"altitude":       {`alt (-?\d+) ft`, 0.3048, 1},
	"range":          {`range=([\d.]+)`, 1.609344, 0.1},
	"power":          {`(\d+) W height`, 1, 0},
	"height":         {`height=(\d+)`, 0.3048, 0.1},
	"gain":           {`(\d+)dBi`, 1, 0},
	"wind_speed":     {`wind ([\d.]+) mph`, 1.609344, 0.1},
	"wind_direction": {`direction (\d+)`, 1, 1},
	"wind_gust":      {`gust (\d+)`, 1.609344, 0.1},
	"temperature":    {`temperature (-?[\d.]+)`, 1 / 1.8, 0.1},
	"humidity":       {`humidity (\d+)`, 1, 1},
	"pressure":       {`barometer ([\d.]+)`, 33.86, 0.01}, // its inch of mercury; the true one is 33.864 hPa
	"rain_1h":        {`rain ([\d.]+) in last hour`, 25.4, 0.001},
	"rain_24h":       {`rain ([\d.]+) in last 24`, 25.4, 0.001},
	"rain_today":     {`rain ([\d.]+) since`, 25.4, 0.001},
	"snow_24h":       {`([\d.]+) snow`, 25.4, 0.1},
	"luminosity":     {`(\d+) watts`, 1, 0},
	"sequence":       {`Seq=(\d+)`, 1, 0},
	"value1":         {`A1=([-\d.]+)`, 1, 0},
	"value5":         {`A5=([-\d.]+)`, 1, 0},
	"bit1":           {`D1=(\d)`, 1, 0},
	"bit8":           {`D8=(\d)`, 1, 0},
}

// askDireWolf has decode_aprs read monitor lines.
func askDireWolf(t *testing.T, lines []string) []readings {
	const divider = "\n# next\n" // it repeats comments
	output := peer.Run(t, strings.Join(lines, divider)+"\n", "decode_aprs")
	answers := strings.Split(regexp.MustCompile("\x1b\\[[0-9;]*[mJ]").ReplaceAllString(output, ""), divider)
	if len(answers) != len(lines) {
		t.Fatalf("%d answers to %d lines:\n%s", len(answers), len(lines), output)
	}
	all := make([]readings, len(lines))
	coordinate := regexp.MustCompile(`\b([NSEW]) (\d+) (-?\d+\.\d{4})\b`)
	for i, answer := range answers {
		all[i] = readings{}
		for _, parts := range coordinate.FindAllStringSubmatch(answer, 2) {
			degrees := float(parts[2]) + float(parts[3])/60
			if parts[1] == "S" || parts[1] == "W" {
				degrees = -degrees
			}
			all[i][map[bool]string{true: "latitude", false: "longitude"}[parts[1] == "N" || parts[1] == "S"]] = degrees
		}
	}
	for name, printed := range printedByDireWolf {
		pattern := regexp.MustCompile(printed.pattern)
		for i, answer := range answers {
			if parts := pattern.FindStringSubmatch(answer); parts != nil && name == "temperature" {
				all[i][name] = (float(parts[1]) - 32) * printed.scale
			} else if parts != nil {
				all[i][name] = float(parts[1]) * printed.scale
			}
		}
	}
	return all
}

func float(text string) float64 { return modemtest.Must(strconv.ParseFloat(text, 64)) }

func readingsOf(r Report) readings {
	known := map[string]*float64{"speed": r.Speed, "course": r.Course, "altitude": r.Altitude, "range": r.Range}
	if r.Position != nil {
		known["latitude"], known["longitude"] = &r.Latitude, &r.Longitude
	}
	if a := r.Antenna; a != nil {
		known["power"], known["height"], known["gain"] = &a.Power, &a.Height, &a.Gain
	}
	if w := r.Weather; w != nil {
		maps.Copy(known, map[string]*float64{
			"wind_speed": w.WindSpeed, "wind_direction": w.WindDirection, "wind_gust": w.WindGust, "temperature": w.Temperature,
			"humidity": w.Humidity, "pressure": w.Pressure, "rain_1h": w.RainLastHour, "rain_24h": w.RainLastDay,
			"rain_today": w.RainSinceMidnight, "snow_24h": w.SnowLastDay, "luminosity": w.Luminosity,
		})
	}
	if telemetry := r.Telemetry; telemetry != nil {
		values := append(slices.Clone(telemetry.Values), make([]*float64, analogChannels)...)
		if known["value1"], known["value5"] = values[0], values[4]; telemetry.Sequence != nil {
			known["sequence"] = new(float64(*telemetry.Sequence))
		}
		if telemetry.Bits != "" {
			known["bit1"], known["bit8"] = new(float(telemetry.Bits[:1])), new(float(telemetry.Bits[7:]))
		}
	}
	all := readings{}
	for name, value := range known {
		if value != nil {
			all[name] = *value
		}
	}
	return all
}

// differences names the readings that only one has, or on which the two disagree.
func differences(ours, theirs readings) (names []string) {
	either := maps.Clone(ours)
	maps.Copy(either, theirs)
	for _, name := range slices.Sorted(maps.Keys(either)) {
		our, weHave := ours[name]
		their, theyHave := theirs[name]
		tolerance := 2e-6 // degrees: half of its 0.0001 minute, and our own rounding
		if printed, isListed := printedByDireWolf[name]; isListed {
			tolerance = printed.scale*printed.step/2 + 0.006 + 1e-6*math.Abs(our)
		}
		if name == "course" && their == 360 { // we write north as 0
			their = 0
		}
		if !weHave || !theyHave || math.Abs(our-their) > tolerance {
			names = append(names, name)
		}
	}
	return names
}

// compare wants agreement on each monitor line, and returns how many readings there were.
func compare(t *testing.T, lines []string) (count int) {
	unwrapped, thirdPartyHeader := slices.Clone(lines), regexp.MustCompile(`^[^:]*:\}[^>]*(>[^,:]*)[^:]*`)
	for i, line := range lines {
		unwrapped[i] = thirdPartyHeader.ReplaceAllString(line, "N0CALL$1") // which it cannot do itself
	}
	for i, theirs := range askDireWolf(t, unwrapped) {
		ours := readingsOf(decodeLine(t, lines[i]))
		if names := differences(ours, theirs); names != nil {
			t.Errorf("%s\n%v differ: we have %v and Dire Wolf %v", lines[i], names, ours, theirs)
		}
		count += len(ours)
	}
	return count
}

func TestWeAgreeWithDireWolfOnTheRecordings(t *testing.T) {
	t.Parallel()
	recordings.Need(t)
	var lines []string
	for _, recording := range modemtest.Must(recordings.List()) {
		mode := modem.Mode(strings.TrimPrefix(strings.Join(recording.Flags, " "), "--mode "))
		if !slices.Contains([]modem.Mode{modem.AFSK300, modem.AFSK1200, modem.G3RUH9600}, mode) {
			continue
		}
		for _, heard := range framesIn(t, recording.Path, mode) {
			// Some satellites have call signs that decode_aprs cannot be given.
			if _, err := ax25.ParseMonitor(ax25.Monitor(heard.Data)); err == nil {
				lines = append(lines, ax25.Monitor(heard.Data))
			}
		}
	}
	count := compare(t, lines)
	if t.Logf("%d readings in %d frames", count, len(lines)); count == 0 {
		t.Error("the recordings hold no APRS")
	}
}

func framesIn(t *testing.T, path string, mode modem.Mode) []modem.Frame {
	samples, rate, err := recordings.Read(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	return modemtest.Hear(modemtest.Must(packet.NewReceiver(modem.Settings{Mode: mode}, rate)), samples).Frames
}

// The seeded frames stay clear of these.
func TestWhereWeDifferFromDireWolf(t *testing.T) {
	if version := peer.Run(t, "", "sh", "-c", "direwolf -t 0 -h 2>&1 || true"); !strings.Contains(version, "version 1.6") {
		t.Skip("these are the faults of Dire Wolf 1.6")
	}
	cases := []struct{ info, differ, why string }{
		{"!4903.50N/07201.75W>000/000", "course", "a course of 000 is unknown, and not north (chapter 7)"},
		{`!0000.00N\00000.00W.`, "latitude longitude", "this stands for no position (chapter 6)"},
		{"!9103.50N/07201.75W-", "latitude longitude", "it complains, but passes on a place beyond the pole"},
		{"!4903.50N/07201.75W-/A=-00050", "altitude", "it knows no altitude below the sea"},
		{"!4903.50N/07201.75W-!W45!", "latitude longitude", "it misses data in a comment of under seven bytes"},
		{"!4903.50N/07201.75W#PHG0130", "gain height power", "it says nothing of an antenna that is fed under 1 W"},
		{"}N1CALL>APRS,TCPIP,N0CALL*:!4903.50N/07201.75W-", "latitude longitude", "it does not look inside (chapter 17)"},
		{`!4903.50N\07201.75Wl715/310`, "course speed", "an area's digits are its shape and colour (chapter 11)"},
		{"Node !4903.50N/07201.75W-", "latitude longitude", "it takes no position behind a node's text (chapter 5)"},
		{"$GPGLL,2554.459,N,08020.187,W,154027.281,A", "latitude longitude", "it does not read GLL (chapter 6)"},
		{"_10090556c220s004t077g005", "wind_gust", "it wants the readings in one order"},
		{"$ULTW0031003702CE0069----000086A00001----011901CC00000005", "rain_today temperature wind_direction wind_gust wind_speed", "it gives up at a missing sensor"},
		{"$ULTW0031000001110B6E27F4FFF3897B0001035E004E04DD00030000", "rain_today wind_gust wind_speed", "it takes the peak wind for the mean, and leaves out the rain"},
	}
	var lines []string
	for _, c := range cases {
		lines = append(lines, "N0CALL>APRS:"+c.info)
	}
	for i, theirs := range askDireWolf(t, lines) {
		if got := strings.Join(differences(readingsOf(decodeLine(t, lines[i])), theirs), " "); got != cases[i].differ {
			t.Errorf("%s: %q differ; want %q, since %s", lines[i], got, cases[i].differ, cases[i].why)
		}
	}
}
