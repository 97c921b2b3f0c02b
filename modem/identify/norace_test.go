//go:build !race

package identify

const raceDetector = false
