package roster

import "math"

// A standard says when a quantity is a fault, and what to do about it.
// Each sentence takes the size of the error, but for those of a quantity that
// our receiver does not bias, which take its value.
type standard struct {
	name     string
	decimals int

	// No value from low to high is a fault, if they are given.
	low, high float64
	// If our receiver biases the quantity, a fault must also lie this far apart from the
	// other stations. With none to compare, it must lie as far as alone from zero.
	apart, alone float64

	under, over string // over serves for both if under is empty
	ours        string // what is at fault if all stations are as far as alone from zero
}

// Between the two tones, pre-emphasis and de-emphasis are each 5.3 dB. Senders with and without
// are both common, and so are receivers. Only a high tone that arrives weak costs frames, as the
// noise of FM is worst there.
const (
	leastTilt = -3.5
	mostTilt  = 7.5
	// unexplainedTilt is more than de-emphasis, or pre-emphasis, accounts for.
	unexplainedTilt = 8.5
)

const (
	// mostToneError in Hz is four times what the measurement may be out by.
	mostToneError = 30
	// mostClockError in percent slips a bit in 25 bytes; a crystal is a hundred times as good.
	mostClockError = 0.5
	// mostDeviation in Hz leaves a 12 kHz filter no room for a carrier that is a little off.
	mostDeviation = 4500
)

var standards = [quantities]standard{
	level: {
		// From 3 kHz of deviation, 5 dB reach 1.7 kHz and 5.3 kHz.
		name: "level", decimals: 1, apart: 5, alone: math.Inf(1),
		under: "Its audio is %.0f dB quieter than other stations', so its deviation is likely too low: turn its transmit level up",
		over:  "Its audio is %.0f dB louder than other stations', so its deviation is likely too high: turn its transmit level down",
	},
	tilt: {
		name: "tilt", decimals: 1, low: leastTilt, high: mostTilt, apart: 4, alone: unexplainedTilt,
		under: "Its high tone is %.0f dB too weak: it needs pre-emphasis, or less level if it overdrives its radio",
		over:  "Its high tone is %.0f dB too strong: look for pre-emphasis that is applied twice",
		ours:  "Most stations arrive with a tilt of %+.0f dB, so it is likely our receiver's: try its data socket, and no tone control",
	},
	iqTilt: {
		name: "tilt", decimals: 1, low: leastTilt, high: mostTilt,
		under: "Its tilt is %+.0f dB, so its high tone is too weak: look for a filter that cuts it",
		over:  "Its tilt is %+.0f dB, so its high tone is too strong: look for pre-emphasis that is applied twice",
	},
	afskDeviation: {
		name: "deviation", low: 1500, high: mostDeviation, // half of the usual
		under: "Its deviation is only %.0f Hz: turn its transmit level up, to about 3000 Hz",
		over:  "Its deviation is %.0f Hz: turn its transmit level down, to about 3000 Hz",
	},
	fskDeviation: {
		name: "deviation", low: 1200, high: mostDeviation, // half of that of minimum-shift keying
		under: "Its deviation is only %.0f Hz: turn its transmit level up, to about 2400 Hz",
		over:  "Its deviation is %.0f Hz: turn its transmit level down, to about 2400 Hz",
	},
	carrierOffset: {
		// 10 parts in a million on 2 m. A dongle alone may be several times as far out.
		name: "offset", apart: 1500, alone: 1500,
		under: "Its carrier is %.0f Hz low: its radio needs aligning",
		over:  "Its carrier is %.0f Hz high: its radio needs aligning",
		ours:  "Most stations are %+.0f Hz off frequency, so it is likely our receiver that is: correct it with --ppm",
	},
	dialOffset: {
		// A plain demodulator at 300 Bd begins to lose frames here. Which way the dial must go depends on the sideband.
		name: "offset", apart: mostToneError, alone: mostToneError,
		under: "It sounds %.0f Hz low, which on a sideband means that its dial is off",
		over:  "It sounds %.0f Hz high, which on a sideband means that its dial is off",
		ours:  "Most stations sound %+.0f Hz off, so it is likely our own dial that is: retune, or click on the signal",
	},
	markError: {
		name: "mark_error", low: -mostToneError, high: mostToneError,
		over: "Its mark tone is off by %+.0f Hz: check its modem's tones",
	},
	spaceError: {
		name: "space_error", low: -mostToneError, high: mostToneError,
		over: "Its space tone is off by %+.0f Hz: check its modem's tones",
	},
	shiftError: {
		name: "shift_error", low: -20, high: 20, // a tenth of the usual shift
		over: "Its shift is off by %+.0f Hz: check its modem's tones",
	},
	clockError: {
		name: "clock_error", decimals: 2, apart: mostClockError, alone: mostClockError,
		under: "Its bit clock is %.1f%% slow: check its crystal, or its sound card's sample rate",
		over:  "Its bit clock is %.1f%% fast: check its crystal, or its sound card's sample rate",
		ours:  "Most stations' clocks seem %+.1f%% off, so it is likely our sound card's that is: try another sample rate",
	},
	txDelay: {
		// Our squelch can only shorten the lead that we hear, so a short one proves nothing.
		name: "txdelay", high: 400, // a third more than the usual default
		over: "It sends %.0f ms of flags before a frame, and all past 300 ms wastes the channel: lower its TXDELAY",
	},
}
