// The spectrum and the waterfall under it.

import { bytesOf, COLOURS, penOf, stroke, wipe } from "./screen.js";

/** @import { Screen } from "./screen.js" */
/** @import { Marker } from "./tuning.js" */
/** @import { Pictures } from "./types.js" */

const RANGE_DB = 80;
const GRID_DB = 20;
const SCALE_HEIGHT = 18; // px, for the frequencies
const LEAST_LABEL_SPACING = 48; // px

// Shares of each update, at 20 a second.
const SMOOTHING = 0.3;
const PEAK_FALL_DB = 0.1;

// The waterfall runs from just under the noise to this far over it.
const WATERFALL_BELOW_DB = 4;
const WATERFALL_RANGE_DB = 36;
// Its colours rise steadily in brightness, so it reads without colour vision.
const PALETTE = [[10, 15, 18], [16, 42, 74], [24, 110, 132], [226, 170, 72], [255, 246, 220]];

/** @type {number[]} */
let smoothed = [];
let peakDB = -RANGE_DB;
let noiseDB = 0;

/**
 * @param {Pictures} pictures
 * @param {Marker[]} markers
 */
export function drawSpectrum(pictures, markers) {
  if (pictures.span === 0) return;
  const levels = bytesOf(pictures.spectrum).map((halves) => -halves / 2); // none while the input has stalled
  smoothed = levels.map((level, i) => level * SMOOTHING + (smoothed[i] ?? level) * (1 - SMOOTHING));
  peakDB = Math.max(peakDB - PEAK_FALL_DB, ...smoothed);

  const screen = wipe("spectrum");
  const topDB = Math.min(0, Math.ceil(peakDB / GRID_DB + 0.5) * GRID_DB);
  drawGrid(screen, pictures.span, topDB);
  drawCurve(screen, topDB);
  drawMarkers(screen, pictures.span, markers);
  if (levels.length > 0) addWaterfallRow(levels);
}

/**
 * @param {Screen} screen
 * @param {number} spanHz
 * @param {number} topDB
 */
function drawGrid({ pen, width, height }, spanHz, topDB) {
  const floor = height - SCALE_HEIGHT;
  pen.font = "10px system-ui, sans-serif";
  pen.fillStyle = COLOURS.label;
  pen.textAlign = "left";
  for (let down = 0; down < RANGE_DB; down += GRID_DB) {
    const y = Math.round(((down + GRID_DB) / RANGE_DB) * floor) + 0.5;
    stroke(pen, COLOURS.grid, [[0, y], [width, y]]);
    pen.fillText(`${topDB - down} dB`, 4, (down / RANGE_DB) * floor + 12);
  }
  const stepHz = [250, 500, 1000].find((step) => (step / spanHz) * width >= LEAST_LABEL_SPACING) ?? 2000;
  pen.textAlign = "center";
  for (let hz = stepHz; hz < spanHz - stepHz / 3; hz += stepHz) {
    const x = Math.round((hz / spanHz) * width) + 0.5;
    stroke(pen, COLOURS.grid, [[x, 0], [x, floor + 3]]);
    pen.fillText(String(hz), x, height - 4);
  }
}

/**
 * @param {Screen} screen
 * @param {number} topDB
 */
function drawCurve({ pen, width, height }, topDB) {
  const floor = height - SCALE_HEIGHT;
  stroke(pen, COLOURS.trace, smoothed.map((level, i) => [
    ((i + 0.5) / smoothed.length) * width,
    Math.min((topDB - level) / RANGE_DB, 1) * floor,
  ]));
  pen.lineTo(width, floor);
  pen.lineTo(0, floor);
  pen.fillStyle = `${COLOURS.trace}1c`;
  pen.fill();
}

/**
 * Each line has its name on its outer side, and space is dashed.
 * @param {Screen} screen
 * @param {number} spanHz
 * @param {Marker[]} markers
 */
function drawMarkers({ pen, width, height }, spanHz, markers) {
  pen.font = "600 10px system-ui, sans-serif";
  for (const { name, hz } of markers) {
    const x = Math.round((hz / spanHz) * width) + 0.5;
    const isLower = markers.some((other) => other.hz > hz);
    pen.setLineDash(name === "space" ? [5, 3] : []);
    stroke(pen, COLOURS[name], [[x, 0], [x, height - SCALE_HEIGHT + 5]]);
    pen.fillStyle = COLOURS[name];
    pen.textAlign = isLower ? "right" : "left";
    pen.fillText(name.toUpperCase(), isLower ? x - 5 : x + 5, 13);
  }
  pen.setLineDash([]);
}

/** @param {number[]} levels dB */
function addWaterfallRow(levels) {
  const pen = penOf("waterfall");
  const medianDB = levels.toSorted((a, b) => a - b)[levels.length >> 1];
  noiseDB += (medianDB - noiseDB) * (Math.abs(medianDB - noiseDB) > WATERFALL_BELOW_DB ? 1 : SMOOTHING);
  // Without noise, the strongest signal sets the scale.
  const darkDB = Math.max(noiseDB - WATERFALL_BELOW_DB, peakDB - 1.5 * WATERFALL_RANGE_DB);

  const row = pen.createImageData(levels.length, 1);
  levels.forEach((level, i) => row.data.set([...shade((level - darkDB) / WATERFALL_RANGE_DB), 255], 4 * i));
  pen.drawImage(pen.canvas, 0, 1);
  pen.putImageData(row, 0, 0);
}

/**
 * @param {number} strength from 0 to 1
 * @returns {number[]} red, green and blue
 */
function shade(strength) {
  const place = Math.min(Math.max(strength, 0), 0.999) * (PALETTE.length - 1);
  const [below, above] = PALETTE.slice(Math.floor(place));
  return below.map((part, i) => part + (above[i] - part) * (place % 1));
}
