package vcd

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	mostSignals  = 1 << 16 // bounds the memory for a header
	longestScope = 1 << 10 // bytes of scopes in front of a name; every signal holds a copy
	mostListed   = 16      // names in a message
)

var (
	timescaleForm = regexp.MustCompile(`^(\d+(?:\.\d+)?)([a-zµμ]+)$`)
	rangeForm     = regexp.MustCompile(` ?\[(\d{1,4}):(\d{1,4})\]$`)
	bitForm       = regexp.MustCompile(`^(.+)\[(\d{1,4})\]$`)

	nanosecondsIn = map[string]float64{"s": 1e9, "ms": 1e6, "us": 1e3, "µs": 1e3, "μs": 1e3, "ns": 1, "ps": 1e-3, "fs": 1e-6}
)

// A signal is a wire or bus that the header declares.
type signal struct {
	code        string // stands for it among the changes
	name, path  string // the path has its scopes in front
	width       int
	left, right int // the numbers of a bus's first and last bits
}

// declarations are what a header says.
type declarations struct {
	stepNanoseconds float64
	signals         []signal

	scope   string // that is open, as "top.uart."
	outer   []int  // its length before each $scope that is in it
	tooDeep int    // scopes within it that have found no room
}

// readHeader reads up to the first change. Text outside the sections, such as
// the META line that sigrok-cli may put first, is passed over.
func readHeader(in *words) (declared declarations, err error) {
	for keyword := ""; keyword != "$enddefinitions"; {
		var section []string
		if keyword, err = in.next(); strings.HasPrefix(keyword, "$") {
			section, err = in.section()
		}
		if errors.Is(err, io.EOF) {
			return declared, errors.New("the file ends within its VCD header; export it again")
		} else if err != nil {
			return declared, err
		}
		keyword = strings.ToLower(keyword)
		if err := declared.add(keyword, section); err != nil {
			return declared, in.errorf("%v", err)
		}
	}
	if declared.stepNanoseconds == 0 {
		return declared, errors.New("the header has no $timescale, so its times mean nothing; add one, like $timescale 1 us $end")
	}
	return declared, nil
}

func (d *declarations) add(keyword string, section []string) error {
	switch {
	case keyword == "$timescale":
		return d.setTimescale(strings.Join(section, ""))
	case keyword == "$scope" && len(section) > 0:
		d.enterScope(section[len(section)-1])
	case keyword == "$upscope":
		d.leaveScope()
	case keyword == "$var":
		return d.addSignal(section)
	}
	return nil
}

func (d *declarations) enterScope(name string) {
	if d.tooDeep > 0 || len(d.scope)+len(name) >= longestScope {
		d.tooDeep++
		return
	}
	d.scope, d.outer = d.scope+name+".", append(d.outer, len(d.scope))
}

func (d *declarations) leaveScope() {
	if last := len(d.outer) - 1; d.tooDeep > 0 {
		d.tooDeep--
	} else if last >= 0 {
		d.scope, d.outer = d.scope[:d.outer[last]], d.outer[:last]
	}
}

func (d *declarations) setTimescale(scale string) error {
	d.stepNanoseconds = 0
	if parts := timescaleForm.FindStringSubmatch(strings.ToLower(scale)); parts != nil {
		number, _ := strconv.ParseFloat(parts[1], 64)
		d.stepNanoseconds = number * nanosecondsIn[parts[2]]
	}
	if d.stepNanoseconds == 0 {
		return fmt.Errorf("the timescale %.40q is not understood; write it like 1 us", scale)
	}
	return nil
}

// addSignal takes TYPE WIDTH CODE NAME, where some analysers put spaces in the name.
func (d *declarations) addSignal(section []string) error {
	if len(section) < 4 {
		return errors.New("a $var needs a type, a width, a code and a name")
	}
	width, err := strconv.Atoi(section[1])
	switch {
	case err != nil:
		return fmt.Errorf("the width %.40q of a $var is not a number", section[1])
	case len(d.signals) == mostSignals:
		return fmt.Errorf("there are more than %d signals; export fewer", mostSignals)
	case slices.Contains([]string{"event", "real", "realtime", "string"}, strings.ToLower(section[0])):
		return nil // these have no level
	}
	name := strings.ReplaceAll(strings.Join(section[3:], " "), " [", "[")
	added := signal{code: section[2], name: name, width: width, left: width - 1}
	if parts := rangeForm.FindStringSubmatch(name); parts != nil {
		added.name = strings.TrimSuffix(name, parts[0])
		added.left, _ = strconv.Atoi(parts[1])
		added.right, _ = strconv.Atoi(parts[2])
	}
	added.path = d.scope + added.name
	d.signals = append(d.signals, added)
	return nil
}

// choose finds the named wire, or the first if none is named. For one bit of a
// bus, place counts from the right of its values.
func (d *declarations) choose(name string) (chosen signal, place int, err error) {
	for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		for _, signal := range d.signals {
			if place, found := signal.placeOf(name, same); found {
				return signal, place, nil
			}
		}
	}
	switch {
	case len(d.signals) == 0:
		return signal{}, 0, errors.New("the file declares no signal with levels; export a digital channel")
	case name == "":
		return signal{}, 0, fmt.Errorf("the file has no one-bit signal; name one bit of %s with --signal", d.list())
	}
	return signal{}, 0, fmt.Errorf("there is no one-bit signal %q; the file has %s", name, d.list())
}

func (s signal) placeOf(name string, same func(a, b string) bool) (place int, found bool) {
	if s.width == 1 {
		return 0, name == "" || same(name, s.name) || same(name, s.path)
	}
	parts := bitForm.FindStringSubmatch(name)
	if parts == nil || !same(parts[1], s.name) && !same(parts[1], s.path) {
		return 0, false
	}
	bit, _ := strconv.Atoi(parts[2])
	return max(bit-s.right, s.right-bit), bit >= min(s.left, s.right) && bit <= max(s.left, s.right)
}

func (d *declarations) list() string {
	var names []string
	for _, signal := range d.signals[:min(len(d.signals), mostListed)] {
		if signal.width != 1 {
			signal.name += fmt.Sprintf("[%d:%d]", signal.left, signal.right)
		}
		names = append(names, strconv.Quote(signal.name))
	}
	if len(d.signals) > mostListed {
		names = append(names, "more")
	}
	return strings.Join(names, ", ")
}
