package tnc

import (
	"errors"
	"slices"

	"markspace/internal/base/usage"
	"markspace/internal/host/cluster"
)

var (
	errSpotsNeedDial   = errors.New("--spots needs to know where the rig is tuned; give its dial, in upper sideband, such as --frequency 14080k")
	errSpotsNeedCenter = errors.New("--spots needs to know where the I/Q lies, and it does not say; give its middle, such as --center 14.05M")
	errSpotsNeedSignal = errors.New("--spots needs audio or I/Q, and a box gives the levels of one signal; leave it out, or use markspace run --all")
)

func (r RadioOptions) servesSpots() bool { return len(r.Spots) > 0 }

// skimForSpots has the radio in whose settings a port for spots stands copy
// every signal, unless some radio does already.
func (o Options) skimForSpots() {
	if at := slices.IndexFunc(o.Radios, RadioOptions.servesSpots); at >= 0 && !o.anyRadio(RadioOptions.skims) {
		o.Radios[at].All = !o.Radios[at].IsBox
	}
}

// checkSpots finds a port that could never have a spot. Whether I/Q tells its middle shows only once it is open.
func (o Options) checkSpots() error {
	at := slices.IndexFunc(o.Radios, RadioOptions.servesSpots)
	switch {
	case at < 0 || o.anyRadio(func(r RadioOptions) bool { return r.skims() && (r.isIQ() || r.frequencyHz() != 0) }):
		return nil
	case o.anyRadio(RadioOptions.skims):
		return o.Radios[at].Origin.Blame("spots", usage.Wrong(errSpotsNeedDial))
	}
	return o.Radios[at].Origin.Blame("spots", usage.Wrong(errSpotsNeedSignal))
}

// spotsServer is one for all ports, and signs with the call of the first that asks.
func (t *TNC) spotsServer(asking *radio) *cluster.Server {
	if t.cluster == nil {
		t.cluster = cluster.New(t.station, asking.options.MyCall, t.options.Logger)
		t.services = append(t.services, t.cluster.Run)
	}
	return t.cluster
}
