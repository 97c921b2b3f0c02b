package main

import (
	"fmt"
	"hash/crc32"
	"slices"

	"markspace/internal/testkit/channel"
	"markspace/modem"
)

// A sweep is one table: several receivers on the same audio, in several conditions.
type sweep struct {
	name       string
	title      string // of its plot, which shows the first group of conditions
	settings   modem.Settings
	contenders []contender
	conditions []conditions
}

// conditions are one path at several signal-to-noise ratios.
type conditions struct {
	name   string
	path   path
	ratios []float64 // dB
}

func white(ratios ...float64) conditions { return conditions{"White noise", whiteNoise, ratios} }

func withRTTY(name string, receiver modem.Design) contender {
	return markspace(name, "--mode rtty --squelch off --receiver "+string(receiver))
}

var sweeps = []sweep{
	{
		"rtty", "RTTY, 45.45 Bd, in white noise", modem.Settings{Mode: modem.RTTY},
		[]contender{withRTTY("markspace", modem.Best), fldigiPeer, minimodem},
		[]conditions{
			white(-14, -13, -12, -11, -10, -9, -8, -7, -6, -5),
			{"20 Hz off, drifting", mistuned(20, -0.2), []float64{-8}},
			{"CCIR good", sky(channel.Good), []float64{0}},
			{"CCIR moderate", sky(channel.Moderate), []float64{0, 10}},
			{"CCIR poor", sky(channel.Poor), []float64{0, 10}},
			{"Flutter", sky(channel.Flutter), []float64{0, 10}},
		},
	},
	{
		"receivers", "The four RTTY receivers in white noise", modem.Settings{Mode: modem.RTTY},
		[]contender{withRTTY("best", modem.Best), withRTTY("filter", modem.Filter), withRTTY("envelope", modem.Envelope), withRTTY("tanlock", modem.Tanlock)},
		[]conditions{white(-14, -12, -10, -8, -6, -4, -2, 0), {"CCIR poor", sky(channel.Poor), []float64{10}}},
	},
	{
		"afsk1200", "1200 Bd packet in white noise", modem.Settings{Mode: modem.AFSK1200},
		[]contender{markspace("markspace", "--mode afsk1200"), markspace("repair off", "--mode afsk1200 --repair off"),
			direWolf("Dire Wolf", "-B 1200"), direWolf("Dire Wolf, repair", "-B 1200 -P E+ -F 1"), multimon("-a AFSK1200")},
		[]conditions{
			white(1, 2, 3, 4, 5, 6, 7, 8, 9),
			{"FM, flat", fm(channel.FMLink{}), []float64{5, 6, 7}},
			{"FM, de-emphasis only", fm(channel.FMLink{DeEmphasis: true}), []float64{5, 7}},
			{"FM, pre-emphasis only", fm(channel.FMLink{PreEmphasis: true}), []float64{6, 8}},
		},
	},
	{
		"afsk300", "300 Bd packet in white noise", modem.Settings{Mode: modem.AFSK300},
		[]contender{markspace("markspace", "--mode afsk300"), direWolf("Dire Wolf", "-B 300"), direWolf("Dire Wolf, repair", "-B 300 -P D+ -F 1")},
		[]conditions{
			white(-6, -5, -4, -3, -2, -1, 0, 1, 2),
			{"50 Hz off", mistuned(50, 0), []float64{0}},
			{"CCIR moderate", sky(channel.Moderate), []float64{8, 15}},
		},
	},
	{
		"g3ruh9600", "9600 Bd packet through an FM receiver", modem.Settings{Mode: modem.G3RUH9600},
		[]contender{markspace("markspace", "--mode g3ruh9600"), direWolf("Dire Wolf", "-B 9600"),
			direWolf("Dire Wolf, repair", "-B 9600 -P + -F 1"), multimon("-a FSK9600")},
		[]conditions{{"FM, flat", fm(channel.FMLink{}), []float64{6, 7, 8, 9, 10, 11, 12}}},
	},
	iqSweep,
	iq9600Sweep,
	{
		"cw", "CW, 22 wpm, in white noise", modem.Settings{Mode: modem.CW, WPM: 22},
		[]contender{markspace("markspace", "--mode cw --tone 700 --squelch off"), fldigiPeer},
		[]conditions{white(-13, -12, -11, -9, -6, -5, -4, -3), {"CCIR moderate", sky(channel.Moderate), []float64{0}}},
	},
	{
		"psk31", "PSK31 in white noise", modem.Settings{Mode: modem.PSK31},
		[]contender{markspace("markspace", "--mode psk31 --tone 1000 --squelch off"), fldigiPeer,
			markspace("tanlock", "--mode psk31 --tone 1000 --squelch off --receiver tanlock")},
		[]conditions{white(-16, -15, -14, -13, -12, -10, -8), {"CCIR moderate", sky(channel.Moderate), []float64{0}}, {"Flutter", sky(channel.Flutter), []float64{10}}},
	},
}

func (s sweep) takesIQ() bool { return slices.Contains(s.contenders, fromIQ(s.settings.Mode)) }

func (s sweep) measure(b *bench) (string, error) {
	contenders := installed(s.contenders)
	results := table{{"Path", "dB"}}
	picture := errorPlot(s.title, s.settings.Mode, s.takesIQ())
	for _, c := range contenders {
		results[0], picture.curves = append(results[0], c.name), append(picture.curves, curve{name: c.name})
	}
	for group, conditions := range s.conditions {
		for _, ratio := range conditions.ratios {
			row := []string{conditions.name, fmt.Sprint(ratio)}
			percents, cells, err := s.compare(b, contenders, conditions, ratio)
			if err != nil {
				return "", err
			}
			results = append(results, append(row, cells...))
			for i := 0; group == 0 && i < len(percents); i++ {
				picture.curves[i].points = append(picture.curves[i].points, [2]float64{ratio, percents[i]})
			}
		}
	}
	image, err := picture.save(s.name)
	return image + "\n" + lead(s.settings.Mode, contenders, picture.curves) + results.String() + "\n" + commandsOf(contenders), err
}

// compare plays one trial to every contender. The best score is set in bold.
func (s sweep) compare(b *bench, contenders []contender, conditions conditions, ratio float64) (percents []float64, cells []string, err error) {
	seed := crc32.ChecksumIEEE(fmt.Append(nil, s.settings.Mode, conditions.name, ratio))
	t, err := newTrial(channel.Seeded(uint64(seed)), s.settings, textRate, conditions.path, ratio)
	if err == nil && s.takesIQ() {
		t, err = b.discriminate(t)
	}
	if err != nil {
		return nil, nil, err
	}
	recording, err := b.record(t)
	if err != nil {
		return nil, nil, err
	}
	for _, c := range contenders {
		output, err := b.decode(c, t, recording)
		if err != nil {
			return nil, nil, err
		}
		percent, cell := t.score(output, c.frameMark)
		percents, cells = append(percents, percent), append(cells, cell)
	}
	for i, percent := range percents {
		if percent == slices.Min(percents) && percent < min(100, slices.Max(percents)) {
			cells[i] = "**" + cells[i] + "**"
		}
	}
	return percents, cells, nil
}

func commandsOf(contenders []contender) (lines string) {
	for _, c := range contenders {
		if !c.isFldigi() {
			lines += "    " + c.command + "\n"
		}
	}
	return lines
}
