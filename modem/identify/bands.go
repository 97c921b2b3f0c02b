package identify

import (
	"markspace/internal/dsp"
	"markspace/modem"
	"markspace/modem/identify/internal/search"
)

const (
	// I/Q is cut into bands that are each like a rig's audio. One answers for the signals
	// in its middle homeHz, and holds marginHz on each side for their other tones.
	homeHz, marginHz = 3600, 1150
	leastBandRate    = 2 * (homeHz + 2*marginHz)
	// The 54 bands of the widest I/Q keep bandSeconds in 48 MB.
	bandSeconds = 18
	// audioSlicesPerSecond are as many as the blocks of a filter bank, and seldom enough to share out their work.
	audioSlicesPerSecond = 10
)

// A band is audio in which a Skimmer looks for signals.
type band struct {
	*history
	survey *search.Survey
}

// A skimmerInput fills the bands' histories, one slice of the input at a time.
type skimmerInput interface {
	room() int            // values in the next slice
	take(slice []float32) // which is shorter only at the end
	zeroHz() float64      // the place of the input's 0 Hz
}

// An audioInput is one band.
type audioInput struct {
	history *history
	length  int
}

func newAudioInput(rate int) (skimmerInput, []*band) {
	only := &band{newHistory(modem.Settings{}, rate), search.NewSurvey(search.LowestHz, search.HighestHz)}
	only.isSkimmed = true
	return audioInput{only.history, rate / audioSlicesPerSecond}, []*band{only}
}

func (in audioInput) room() int            { return in.length }
func (in audioInput) take(slice []float32) { in.history.add(slice) }
func (audioInput) zeroHz() float64         { return 0 }

// An iqInput is a filter bank.
type iqInput struct {
	bank      *dsp.SidebandBank
	sidebands []*dsp.Sideband
	bands     []*band
	spread    func(count int, job func(index int))
}

func newIQInput(rate int, spread func(int, func(int))) (skimmerInput, []*band) {
	in := &iqInput{bank: dsp.NewSidebandBank(float64(rate), leastBandRate), spread: spread}
	for fromHz := -float64(rate) / 2; fromHz < float64(rate)/2; fromHz += homeHz {
		sideband := in.bank.Sideband(fromHz - marginHz)
		past := &history{rate: in.bank.AudioRate(), seconds: bandSeconds, dialHz: in.zeroHz() + sideband.DialHz(), isSkimmed: true}
		home := fromHz - sideband.DialHz()
		in.sidebands, in.bands = append(in.sidebands, sideband), append(in.bands, &band{past, search.NewSurvey(home, home+homeHz)})
	}
	return in, in.bands
}

func (in *iqInput) room() int    { return in.bank.Room() }
func (*iqInput) zeroHz() float64 { return MaxSkimmerIQRate }

func (in *iqInput) take(slice []float32) {
	in.bank.Analyse(slice)
	in.spread(len(in.bands), func(i int) { in.bands[i].add(in.sidebands[i].Audio()) })
}
