package fit

// Quality describes a received signal. A figure that the mode lacks is zero.
type Quality struct {
	Level float64 // dB, relative to a full-scale signal
	Tilt  float64 // dB by which the higher tone is the louder
	SNR   float64 // dB, in 3 kHz

	MarkHz, SpaceHz float64
	Imbalance       float64 // the mean that the data give to baseband audio, of full scale

	// These are of an FM carrier, as in a modem.Frame.
	OffsetHz, DeviationHz, CNR float64
}
