// The spectrum and the waterfall under it.

import { drawBandScale } from "./band.js";
import { Curve, drawTick, SCALE_HEIGHT, SMOOTHING } from "./curve.js";
import { COLOURS, penOf, stroke, wipe } from "./screen.js";

/** @import { Screen } from "./screen.js" */
/** @import { Marker } from "./tuning.js" */
/** @import { Pictures } from "./types.js" */

const LEAST_LABEL_SPACING = 48; // px

// The waterfall runs from just under the noise to this far over it.
const WATERFALL_BELOW_DB = 4;
const WATERFALL_RANGE_DB = 36;
// Its colours rise steadily in brightness, so it reads without colour vision.
const PALETTE = [[10, 15, 18], [16, 42, 74], [24, 110, 132], [226, 170, 72], [255, 246, 220]];

const curve = new Curve();
let noiseDB = 0;
let [lowHz, spanHz] = [0, 0];

/**
 * @param {number} hz of the audio, or above the middle of the I/Q
 * @returns {number} its share of the width, from the left
 */
export function shareOf(hz) {
  return spanHz ? (hz - lowHz) / spanHz : -1;
}

/**
 * @param {Pictures} pictures
 * @param {Marker[]} markers
 */
export function drawSpectrum(pictures, markers) {
  if (pictures.span === 0) return;
  [lowHz, spanHz] = [pictures.center === null ? 0 : -pictures.span / 2, pictures.span];
  const levels = curve.follow(pictures.spectrum);
  const screen = wipe("spectrum");
  if (pictures.center === null) drawScale(screen);
  else drawBandScale(screen, pictures.center, spanHz);
  curve.draw(screen);
  drawMarkers(screen, markers);
  if (levels.length > 0) addWaterfallRow(levels);
}

/** @param {Screen} screen */
function drawScale(screen) {
  const stepHz = [250, 500, 1000].find((step) => (step / spanHz) * screen.width >= LEAST_LABEL_SPACING) ?? 2000;
  for (let hz = stepHz; hz < spanHz - stepHz / 3; hz += stepHz) drawTick(screen, hz / spanHz, String(hz));
}

/**
 * Each line has its name on its outer side, and space is dashed.
 * @param {Screen} screen
 * @param {Marker[]} markers
 */
function drawMarkers({ pen, width, height }, markers) {
  pen.font = "600 10px system-ui, sans-serif";
  for (const { name, hz } of markers) {
    const x = Math.round(shareOf(hz) * width) + 0.5;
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
  if (pen.canvas.width !== levels.length) pen.canvas.width = levels.length;
  const medianDB = levels.toSorted((a, b) => a - b)[levels.length >> 1];
  noiseDB += (medianDB - noiseDB) * (Math.abs(medianDB - noiseDB) > WATERFALL_BELOW_DB ? 1 : SMOOTHING);
  // Without noise, the strongest signal sets the scale.
  const darkDB = Math.max(noiseDB - WATERFALL_BELOW_DB, curve.peakDB - 1.5 * WATERFALL_RANGE_DB);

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
