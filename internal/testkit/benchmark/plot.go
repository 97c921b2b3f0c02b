package main

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"

	"markspace/internal/base/textfile"
	"markspace/modem"
)

// The picture and its frame, in pixels.
const (
	plotWidth, plotHeight   = 680, 340
	frameLeft, frameRight   = 62, 510
	frameTop, frameBottom   = 40, 290
	legendLeft, legendPitch = 524, 22
)

// Curves differ in their dashes as well as in colour, which is from Okabe and
// Ito's palette for colour-blind readers.
var curveStyles = []string{
	`stroke="#0072b2" stroke-width="3"`,
	`stroke="#d55e00" stroke-width="2" stroke-dasharray="8 4"`,
	`stroke="#009e73" stroke-width="2" stroke-dasharray="2 3"`,
	`stroke="#cc79a7" stroke-width="2" stroke-dasharray="9 3 2 3"`,
	`stroke="#555" stroke-width="1"`,
}

// A plot is a few curves on a grid, drawn as SVG.
type plot struct {
	title, xName, yName string
	xStep               float64
	yTicks              []float64 // rising; values beyond the ends are drawn at the ends
	logarithmic         bool
	curves              []curve
}

type curve struct {
	name   string
	points [][2]float64 // x and y, with x rising
}

func errorPlot(title string, mode modem.Mode, fromIQ bool) plot {
	p := plot{title: title, xName: "Signal to noise in 3 kHz, dB", xStep: 1}
	if mode == modem.G3RUH9600 || fromIQ {
		p.xName = "Carrier to noise in 12 kHz, dB"
	}
	if mode.IsPacket() {
		p.yName, p.yTicks = "Frames lost, %", []float64{0, 20, 40, 60, 80, 100}
	} else {
		p.yName, p.yTicks, p.logarithmic = "Characters wrong, % (0.1: none)", []float64{0.1, 0.3, 1, 3, 10, 30, 100}, true
	}
	return p
}

func (p plot) xRange() (least, most float64) {
	points := p.curves[0].points
	return points[0][0], points[len(points)-1][0]
}

func (p plot) xPixel(x float64) float64 {
	least, most := p.xRange()
	return frameLeft + (x-least)/(most-least)*(frameRight-frameLeft)
}

func (p plot) yPixel(y float64) float64 {
	least, most := p.yTicks[0], p.yTicks[len(p.yTicks)-1]
	y = max(least, min(y, most))
	if p.logarithmic {
		y, least, most = math.Log(y), math.Log(least), math.Log(most)
	}
	return frameBottom - (y-least)/(most-least)*(frameBottom-frameTop)
}

// save writes the plot to the docs, and returns the Markdown that shows it.
func (p plot) save(name string) (string, error) {
	var svg strings.Builder
	draw := func(format string, values ...any) { fmt.Fprintf(&svg, format+"\n", values...) }
	draw(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="12" fill="#222">`, plotWidth, plotHeight)
	draw(`<rect width="100%%" height="100%%" rx="6" fill="#fff"/>`)
	draw(`<text x="%d" y="24" font-size="15" font-weight="bold">%s</text>`, frameLeft, p.title)
	draw(`<text x="%d" y="%d" text-anchor="middle">%s</text>`, (frameLeft+frameRight)/2, frameBottom+38, p.xName)
	draw(`<text transform="translate(18 %d) rotate(-90)" text-anchor="middle">%s</text>`, (frameTop+frameBottom)/2, p.yName)
	for _, y := range p.yTicks {
		draw(`<path d="M%d %.1fH%d" stroke="#ddd"/><text x="%d" y="%.1f" text-anchor="end">%g</text>`,
			frameLeft, p.yPixel(y), frameRight, frameLeft-8, p.yPixel(y)+4, y)
	}
	least, most := p.xRange()
	for x := math.Ceil(least/p.xStep) * p.xStep; x <= most; x += p.xStep {
		draw(`<path d="M%.1f %dV%d" stroke="#ddd"/><text x="%.1[1]f" y="%[4]d" text-anchor="middle">%g</text>`,
			p.xPixel(x), frameTop, frameBottom, frameBottom+18, x)
	}
	for i, c := range p.curves {
		var points []string
		for _, point := range c.points {
			points = append(points, fmt.Sprintf("%.1f,%.1f", p.xPixel(point[0]), p.yPixel(point[1])))
		}
		y := frameTop + 10 + i*legendPitch
		draw(`<polyline points="%s" fill="none" stroke-linejoin="round" %s/>`, strings.Join(points, " "), curveStyles[i])
		draw(`<path d="M%d %dh30" %s/><text x="%d" y="%d">%s</text>`, legendLeft, y, curveStyles[i], legendLeft+36, y+4, c.name)
	}
	draw(`</svg>`)
	return fmt.Sprintf("![%s](%s/%s.svg)\n", p.title, filepath.Base(imageFolder), name),
		textfile.Write(filepath.Join(imageFolder, name+".svg"), []byte(svg.String()))
}
