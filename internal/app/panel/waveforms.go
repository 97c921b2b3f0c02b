package panel

import (
	"math"

	"markspace/internal/dsp"
	"markspace/modem"
)

const (
	inputSeconds = 0.02
	inputPoints  = 240 // at most

	demodBits   = 20
	demodPoints = 16 * demodBits
	// demodGain leaves room above mark and space for noise.
	demodGain = 0.65

	ellipseSeconds = 0.045 // two bits of RTTY
	ellipsePoints  = 700   // at most
	// ellipseWidthPerShift is the bandwidth of the tuning scope's filters. It
	// lets enough of the other tone through to open each line into an ellipse.
	ellipseWidthPerShift = 0.4
)

func clampToByte(value float64) byte {
	if !(value > 0) { // written so that NaN is zero too
		return 0
	}
	return byte(min(value+0.5, math.MaxUint8))
}

// point places a level from -1 to 1 on a picture.
func point(level float64) byte { return clampToByte(128 + 127*level) }

// inputPicture is the last moment of the audio, at its true level.
func inputPicture(audio []float32, rate int) (points []byte) {
	audio = audio[max(0, len(audio)-int(inputSeconds*float64(rate))):]
	for i := 0; i < len(audio); i += len(audio)/(inputPoints+1) + 1 {
		points = append(points, point(float64(audio[i])))
	}
	return points
}

// demodPicture is the demodulator's output over the last demodBits.
func demodPicture(trace []tracePoint) (points []byte, ticks []int) {
	if len(trace) == 0 {
		return nil, nil
	}
	for i := range demodPoints {
		at := float64(i*(len(trace)-1)) / (demodPoints - 1)
		before, after := trace[int(at)].level, trace[min(int(at)+1, len(trace)-1)].level
		points = append(points, point(demodGain*(float64(before)+float64(after-before)*(at-math.Floor(at)))))
	}
	for i, traced := range trace {
		if traced.decided {
			ticks = append(ticks, i*demodPoints/len(trace))
		}
	}
	return points, ticks
}

// ellipsesPicture is the terminal unit's tuning scope: the mark filter's output
// moves the spot sideways and the space filter's up and down. In tune, the two
// tones draw a cross of thin ellipses.
func ellipsesPicture(audio []float32, rate int, signal modem.Settings) (pairs []byte) {
	if signal.MarkHz <= 0 || signal.SpaceHz <= 0 || max(signal.MarkHz, signal.SpaceHz) >= float64(rate)/2 {
		return nil
	}
	widthHz := ellipseWidthPerShift * math.Abs(signal.MarkHz-signal.SpaceHz)
	mark := dsp.BandPass(signal.MarkHz, signal.MarkHz/widthHz, float64(rate))
	space := dsp.BandPass(signal.SpaceHz, signal.SpaceHz/widthHz, float64(rate))

	shown := int(ellipseSeconds * float64(rate)) // the audio before that lets the filters settle
	var levels []float64
	largest := math.SmallestNonzeroFloat64
	for i, sample := range audio {
		x, y := mark.Filter(float64(sample)), space.Filter(float64(sample))
		if i >= len(audio)-shown && i%(shown/ellipsePoints+1) == 0 {
			levels, largest = append(levels, x, y), max(largest, math.Abs(x), math.Abs(y))
		}
	}
	for _, level := range levels {
		pairs = append(pairs, point(level/largest))
	}
	return pairs
}
