// The four small screens: tuning ellipses, input, demodulator and eye.

import { bytesOf, COLOURS, stroke, wipe } from "./screen.js";

/** @import { Screen } from "./screen.js" */
/** @import { Pictures } from "./types.js" */

const POINTS_PER_BIT = 16; // as the server draws the demodulator
const TICK_LENGTH = 6; // px
const ELLIPSE_AFTERGLOW = 0.7;
const EYE_AFTERGLOW = 0.85;

/**
 * @param {string | null} picture
 * @returns {number[]} from -1 to 1
 */
function levelsOf(picture) {
  return bytesOf(picture).map((point) => (point - 128) / 127);
}

/**
 * @param {Screen} screen
 * @param {number[]} levels spread over the whole width
 * @param {string} [colour]
 */
function drawWave({ pen, width, height }, levels, colour = COLOURS.trace) {
  stroke(pen, colour, levels.map((level, i) => [(i / (levels.length - 1)) * width, ((1 - level) / 2) * height]));
}

/**
 * @param {string} id
 * @param {number} [afterglow]
 * @returns {Screen} blank but for its zero line
 */
function ruled(id, afterglow) {
  const screen = wipe(id, afterglow);
  drawWave(screen, [0, 0], COLOURS.grid);
  return screen;
}

/** @param {number[]} pairs */
function drawEllipses(pairs) {
  const { pen, width, height } = ruled("ellipses", ELLIPSE_AFTERGLOW);
  const radius = 0.45 * Math.min(width, height);
  stroke(pen, COLOURS.grid, [[width / 2, 0], [width / 2, height]]);
  pen.fillStyle = `${COLOURS.trace}b0`;
  for (let i = 0; i < pairs.length; i += 2) {
    pen.fillRect(width / 2 + radius * pairs[i] - 0.6, height / 2 - radius * pairs[i + 1] - 0.6, 1.2, 1.2);
  }
}

/**
 * @param {number[]} levels
 * @param {number[]} ticks
 */
function drawDemodulator(levels, ticks) {
  const screen = ruled("demod");
  const { pen, width, height } = screen;
  for (const tick of ticks) {
    const x = (tick / levels.length) * width;
    stroke(pen, COLOURS.label, [[x, height - TICK_LENGTH], [x, height]]);
  }
  drawWave(screen, levels);
}

/**
 * Lays two bits from each zero crossing over one another. At the right rate
 * the later crossings fall on the middle line, and the eyes stand open.
 * @param {number[]} levels
 */
function drawEye(levels) {
  const screen = ruled("eye", EYE_AFTERGLOW);
  stroke(screen.pen, COLOURS.grid, [[screen.width / 2, 0], [screen.width / 2, screen.height]]);
  for (let i = 1; i + 2 * POINTS_PER_BIT < levels.length; i++) {
    if (levels[i - 1] > 0 !== levels[i] > 0) {
      drawWave(screen, levels.slice(i - 1, i + 2 * POINTS_PER_BIT), `${COLOURS.trace}50`);
    }
  }
}

/** @param {Pictures} pictures */
export function drawScopes(pictures) {
  const demod = levelsOf(pictures.demod);
  drawEllipses(levelsOf(pictures.ellipses));
  drawWave(ruled("input"), levelsOf(pictures.input));
  drawDemodulator(demod, pictures.ticks ?? []);
  drawEye(demod);
}
