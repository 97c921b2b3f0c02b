package xmlrpc

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"markspace/internal/tones"
)

const (
	// maxFieldBytes and maxListItems are far more than a name or a rig's list of modes needs.
	maxFieldBytes, maxListItems = 256, 256
	// highestDialHz is the top of the radio spectrum.
	highestDialHz = 3e12
)

var errLongField = fmt.Errorf("a field is text of up to %d bytes, and a list has up to %d of them", maxFieldBytes, maxListItems)

// bands are named and bounded as in ADIF, in kHz.
var bands = []struct {
	name      string
	low, high float64
}{
	{"2190m", 135.7, 137.8}, {"630m", 472, 479}, {"160m", 1800, 2000}, {"80m", 3500, 4000}, {"60m", 5060, 5450},
	{"40m", 7000, 7300}, {"30m", 10_100, 10_150}, {"20m", 14_000, 14_350}, {"17m", 18_068, 18_168}, {"15m", 21_000, 21_450},
	{"12m", 24_890, 24_990}, {"10m", 28_000, 29_700}, {"6m", 50_000, 54_000}, {"4m", 70_000, 71_000}, {"2m", 144_000, 148_000},
	{"1.25m", 222_000, 225_000}, {"70cm", 420_000, 450_000}, {"33cm", 902_000, 928_000}, {"23cm", 1_240_000, 1_300_000},
}

// A logbook holds what fldigi shows of the rig and of the contact in hand. Clients
// write it and read it back; it moves no rig and is never saved.
type logbook struct {
	tuner   *tuner
	dialHz  float64
	rig     map[string]string
	contact map[string]string
	began   time.Time // when the contact's call was entered
}

func newLogbook(dialHz float64, tuner *tuner) *logbook {
	l := &logbook{tuner: tuner, dialHz: dialHz, rig: map[string]string{"mode": "USB"}, contact: map[string]string{}}
	l.clear()
	return l
}

func (l *logbook) methods() methods {
	all := methods{
		"rig.get_frequency": getter("The rig's dial in Hz, as it was last given.", func() float64 { return l.dialHz }),
		"rig.set_frequency": setter("Notes the rig's dial. Returns the old one.", l.setDial),

		"main.get_wf_sideband": getter("USB or LSB, by the rig's mode.", l.sideband),
		"log.get_frequency":    getter("The signal's radio frequency, in kHz.", func() string { return fmt.Sprintf("%.3f", l.signalKHz()) }),
		"log.get_band":         getter("Its band.", l.band),

		"log.get_date_on":  getter("The UTC date on which the call was entered.", func() string { return stamp(l.began, "20060102") }),
		"log.get_time_on":  getter("The UTC time at which the call was entered.", func() string { return stamp(l.began, "1504") }),
		"log.get_date_off": getter("The UTC date.", func() string { return stamp(time.Now(), "20060102") }),
		"log.get_time_off": getter("The UTC time.", func() string { return stamp(time.Now(), "1504") }),
		"log.clear":        action("Empties the contact's fields.", l.clear),
	}
	all["main.get_frequency"], all["main.set_frequency"] = all["rig.get_frequency"], all["rig.set_frequency"]
	addFields(all, "rig", l.rig, "name mode bandwidth")
	addList(all, "modes", "USB", "LSB")
	addList(all, "bandwidths")
	// fldigi fills in the last six by itself, and has no methods to set them.
	addFields(all, "log", l.contact, "call name qth locator rst_in rst_out serial_number exchange "+
		"serial_number_sent state province country notes az")
	all["log.set_call"] = setter("Sets the field call.", l.setCall)
	return all
}

func addFields(all methods, group string, fields map[string]string, names string) {
	for name := range strings.FieldsSeq(names) {
		all[group+".get_"+name] = getter("The field "+name+".", func() string { return fields[name] })
		all[group+".set_"+name] = setter("Sets the field "+name+".", func(text string) (nothing, error) {
			if isNoField(text) {
				return nothing{}, errLongField
			}
			fields[name] = text
			return nothing{}, nil
		})
	}
}

func addList(all methods, name string, list ...any) {
	all["rig.get_"+name] = getter("The rig's "+name+".", func() []any { return list })
	all["rig.set_"+name] = setter("Notes the rig's "+name+".", func(items []any) (nothing, error) {
		if len(items) > maxListItems || slices.ContainsFunc(items, isNoField) {
			return nothing{}, errLongField
		}
		list = items
		return nothing{}, nil
	})
}

func isNoField(value any) bool {
	text, isText := value.(string)
	return !isText || len(text) > maxFieldBytes
}

func (l *logbook) setCall(call string) (nothing, error) {
	if isNoField(call) {
		return nothing{}, errLongField
	}
	if call == "" {
		l.began = time.Time{}
	} else if l.began.IsZero() {
		l.began = time.Now()
	}
	l.contact["call"] = strings.ToUpper(call)
	return nothing{}, nil
}

func (l *logbook) clear() {
	clear(l.contact)
	l.contact["rst_in"], l.contact["rst_out"], l.began = "599", "599", time.Time{}
}

func (l *logbook) setDial(hz float64) (old float64, _ error) {
	if hz < 0 || hz > highestDialHz {
		return 0, fmt.Errorf("%g Hz is no radio frequency", hz)
	}
	old, l.dialHz = l.dialHz, hz
	return old, nil
}

func (l *logbook) sideband() string {
	if strings.Contains(strings.ToUpper(l.rig["mode"]), "LSB") {
		return "LSB"
	}
	return "USB"
}

// signalKHz is the mark's frequency where there are two tones, as amateurs log it.
func (l *logbook) signalKHz() float64 {
	toneHz := float64(l.tuner.carrier())
	if signal := l.tuner.signal(); tones.HasPair(signal.Mode) {
		toneHz = signal.MarkHz
	}
	if l.sideband() == "LSB" {
		toneHz = -toneHz
	}
	return max(0, l.dialHz+toneHz) / 1000
}

func (l *logbook) band() string {
	for _, band := range bands {
		if kHz := l.signalKHz(); kHz >= band.low && kHz <= band.high {
			return band.name
		}
	}
	return "other"
}

func stamp(when time.Time, layout string) string {
	if when.IsZero() {
		return ""
	}
	return when.UTC().Format(layout)
}
