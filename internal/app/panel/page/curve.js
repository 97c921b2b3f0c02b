// A spectrum's curve and its grid, for the audio and for the band.

import { bytesOf, COLOURS, stroke } from "./screen.js";

/** @import { Screen } from "./screen.js" */

const RANGE_DB = 80;
const GRID_DB = 20;
const LEAST_HEIGHT_FOR_ALL_LABELS = 90; // px
export const SCALE_HEIGHT = 18; // px, for the frequencies

// Shares of each update, at 20 a second.
export const SMOOTHING = 0.3;
const PEAK_FALL_DB = 0.1;

export class Curve {
  /** @type {number[]} */
  #smoothed = [];
  peakDB = -RANGE_DB;

  /**
   * @param {string | null} picture half decibels below full scale
   * @returns {number[]} its levels in dB; none while the input has stalled
   */
  follow(picture) {
    const levels = bytesOf(picture).map((halves) => -halves / 2);
    this.#smoothed = levels.map((level, i) => level * SMOOTHING + (this.#smoothed[i] ?? level) * (1 - SMOOTHING));
    this.peakDB = Math.max(this.peakDB - PEAK_FALL_DB, ...this.#smoothed);
    return levels;
  }

  /** @param {Screen} screen */
  draw({ pen, width, height }) {
    const floor = height - SCALE_HEIGHT;
    const topDB = Math.min(0, Math.ceil(this.peakDB / GRID_DB + 0.5) * GRID_DB);
    prepareLabels(pen, "left");
    for (let down = 0; down < RANGE_DB; down += GRID_DB) {
      const y = Math.round(((down + GRID_DB) / RANGE_DB) * floor) + 0.5;
      stroke(pen, COLOURS.grid, [[0, y], [width, y]]);
      if (floor > LEAST_HEIGHT_FOR_ALL_LABELS || down === 0) pen.fillText(`${topDB - down} dB`, 4, (down / RANGE_DB) * floor + 12);
    }
    stroke(pen, COLOURS.trace, this.#smoothed.map((level, i, all) => [
      ((i + 0.5) / all.length) * width,
      Math.min((topDB - level) / RANGE_DB, 1) * floor,
    ]));
    pen.lineTo(width, floor);
    pen.lineTo(0, floor);
    pen.fillStyle = `${COLOURS.trace}1c`;
    pen.fill();
  }
}

/**
 * Draws one frequency of the scale.
 * @param {Screen} screen
 * @param {number} share of the width, from the left
 * @param {string} label
 */
export function drawTick({ pen, width, height }, share, label) {
  const x = Math.round(share * width) + 0.5;
  stroke(pen, COLOURS.grid, [[x, 0], [x, height - SCALE_HEIGHT + 3]]);
  prepareLabels(pen, "center");
  pen.fillText(label, x, height - 4);
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {CanvasTextAlign} align
 */
function prepareLabels(pen, align) {
  pen.font = "10px system-ui, sans-serif";
  pen.fillStyle = COLOURS.label;
  pen.textAlign = align;
}
