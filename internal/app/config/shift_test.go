package config

import "testing"

func TestTonesGivenOverrideTheShiftOfTheFile(t *testing.T) {
	path := fileWith(t, "mode = 'rtty'\nmark = 1000\nspace = 1850\nshift = 850\n")
	for _, c := range []struct {
		flags       Signal
		given       []string
		mark, space float64
	}{
		{Signal{}, nil, 1000, 1850},
		{Signal{Mark: 1200}, []string{"mark"}, 1200, 2050},
		{Signal{Space: 1170}, []string{"space"}, 1000, 1170},
		{Signal{Shift: -450}, []string{"shift"}, 1000, 550},
		{Signal{Mark: 2125, Space: 2295}, []string{"mark", "space"}, 2125, 2295},
		{Signal{Space: 2000, Shift: 450}, []string{"space", "shift"}, 1550, 2000},
	} {
		var flags all
		flags.Signal = c.flags
		got, err := filled(t, path, flags, c.given...).Settings()
		if err != nil || got.MarkHz != c.mark || got.SpaceHz != c.space {
			t.Errorf("%+v gives %g and %g Hz, %v; want %g and %g", c.flags, got.MarkHz, got.SpaceHz, err, c.mark, c.space)
		}
	}
}

func TestSavedTonesReplaceAShift(t *testing.T) {
	path := fileWith(t, "mode = 'rtty'\nshift = 450\n")
	settings, errSettings := filled(t, path, all{}).Settings()
	settings.SpaceHz = 2975
	if _, err := saveModem(path, 0, ModemOf(settings)); err != nil || errSettings != nil {
		t.Fatal(errSettings, err)
	}
	if got := filled(t, path, all{}); got.Mark != 2125 || got.Space != 2975 || got.Shift != 0 {
		t.Errorf("it loads as %+v", got.Signal)
	}
}
